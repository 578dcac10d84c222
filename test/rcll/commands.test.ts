import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeGame } from '../../src/rcll/game/game-file';
import { ROOT, useScratchFolder } from '../support/run-cli';
import { gameWith } from './games';

describe('situated-planner rcll', () => {
  const scratch = useScratchFolder();
  const rcll = (line: string) => scratch.run('rcll', ...line.split(' '));
  const game = writeGame(gameWith([{}, { rings: ['blue'], announcedAt: 290, opens: 290 }], 300));
  beforeEach(() => scratch.write({ 'game.json': game }));

  it('generates each committed problem from the command in its first line', () => {
    for (const name of readdirSync(join(ROOT, 'rcll-problems')).filter((file) => /^\d/.test(file))) {
      const problem = readFileSync(join(ROOT, 'rcll-problems', name), 'utf8');
      assert.equal(rcll(/^; situated-planner rcll (.*)/.exec(problem)[1]).stdout, problem, name);
    }
  });

  it("generates a problem for a game's order and a random product, which can be planned", () => {
    const problem = rcll('generate --game game.json --orders 1,C1 --robots 2 --team magenta').stdout;
    assert.match(problem, /r1 r2 - robot\s+m-bs/);
    assert.match(problem, /\(at 300 \(not \(window-open o1\)\)\)/);
    scratch.write({ 'rcll.pddl': rcll('generate --print domain').stdout, 'two.pddl': problem });
    assert.match(scratch.run('plan', 'rcll.pddl', 'two.pddl', '--first').stdout, /deliver m-ds o2-1-capped o2/);
  });

  it('plays a game, whatever the encoding of its file, and reports it as JSON', () => {
    scratch.write({ 'wide.json': Buffer.from(`\ufeff${game.replaceAll('\n', '\r\n')}`, 'utf16le') });
    const { code, stdout } = rcll('play wide.json --json --robots 2 --seed 4 --expansions-per-second 1000');
    const { points, possible_points, broken_machines, stale_schedules, deliveries } = JSON.parse(stdout);
    assert.deepEqual([code, possible_points, broken_machines, stale_schedules], [0, 32 + 54, 0, 0]);
    assert.deepEqual(
      deliveries.map(({ order }) => order),
      [1],
    );
    assert.ok(points >= 32);
    const shapeOf = (value) =>
      Array.isArray(value)
        ? [shapeOf(value[0])]
        : typeof value === 'object'
          ? Object.entries(value).map(([key, each]) => [key, shapeOf(each)])
          : typeof value;
    const [stored, printed] = [
      JSON.parse(readFileSync(join(__dirname, 'play-version-1.json'), 'utf8')),
      JSON.parse(stdout),
    ];
    for (const key of Object.keys(stored))
      assert.deepEqual(
        shapeOf(printed[key]).toString().split(',').sort(),
        shapeOf(stored[key]).toString().split(',').sort(),
        key,
      );
    assert.equal(printed.version, stored.version);
  });

  it('writes a page that needs nothing else, and keeps the problems', () => {
    scratch.write({ '<b>.json': game });
    assert.match(rcll('play <b>.json --page game.html --problems calls').stdout, /^points: [\d.]+ of 86/m);
    const page = scratch.read('game.html');
    for (const part of ['&lt;b&gt;.json', 'id="robot2"', 'C-CS1', 'order 1 C0', 'replans', 'score'])
      assert.ok(page.includes(part), part);
    assert.doesNotMatch(page, /\b(src|href)=|NaN|undefined/);
    assert.match(scratch.read('calls/001.pddl'), /\(:domain rcll\)/);
  });

  it('benchmarks a folder of games with several players', () => {
    const { stdout } = rcll('bench . --players bridge,one-order,fixed:10');
    assert.match(stdout, /A single C3 order, first plan: 1 of 1 solved/);
    assert.deepEqual(stdout.match(/^\| [a-z]\S+/gm), ['| bridge', '| one-order', '| fixed:10']);
  });

  const refusals: [string, RegExp][] = [
    ['plya', /unknown command 'plya'.*play/],
    ['play missing.json', /^missing\.json: no such file/],
    ['play domain.pddl', /^domain\.pddl(:\d+:\d+)?: not JSON/],
    ['play game.json --robots 4', /--robots needs a whole number from 1 to 3/],
    ['generate --orders C4', /--orders needs C0, C1, C2, C3/],
    ['generate --game game.json --orders 7', /the game has no order 7, only 1, 2/],
    ['play game.json --maintenance r2:90-30', /--maintenance needs a robot and two game times/],
    ['listen --port 0', /--port needs a whole number from 1 to 65535/],
    ['bench missing', /^missing: no such file/],
  ];
  for (const [line, message] of refusals) {
    it(`refuses "${line}" as invalid input`, () => {
      const { code, stderr } = rcll(line);
      assert.match(stderr, message);
      assert.equal(code, 2);
    });
  }
});
