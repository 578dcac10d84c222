import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readGame, writeGame } from '../../src/rcll/game/game-file';
import { randomGame } from '../../src/rcll/game/random-game';

const game = randomGame(3);
const read = (text: string) => readGame({ file: 'game.json', text });

function edited(edit: (file) => unknown) {
  const file = JSON.parse(writeGame(game));
  edit(file);
  return JSON.stringify(file);
}

describe('an RCLL game file', () => {
  it('reads back as it was written', () => assert.deepEqual(read(writeGame(game)), game));

  it('may be in lower case, lack a version, and have fields that we do not use', () => {
    const text = edited((file) => delete file.version && (file.orders[0].gate = 2));
    assert.deepEqual(read(text.toLowerCase()), game);
  });

  it('opens as it was written before games had a field or a competitive order', () => {
    const text = readFileSync(join(__dirname, 'game-version-1.json'), 'utf8');
    const written = JSON.parse(writeGame(read(text)));
    assert.deepEqual(written.field, { half_width: 7, height: 8, mirrored: true });
    delete written.field;
    for (const order of written.orders) assert.ok(!order.competitive && delete order.competitive);
    assert.deepEqual(written, JSON.parse(text));
  });

  it('has its syntax errors located', () => {
    assert.throws(() => read('{\n  "orders": [],\n}'), { message: /^game\.json:3:1: not JSON/ });
    assert.throws(() => read(''), { message: /^game\.json: not JSON/ });
  });

  const faults: [string, (file) => unknown][] = [
    ['version: must be 1', (file) => (file.version = 2)],
    ['production_seconds: must be a number from 1', (file) => delete file.production_seconds],
    ['machines[2].zone: must be a zone', (file) => (file.machines[2].zone = 'C_Z89')],
    ['machines[1]: C-BS is in', (file) => (file.machines[1].zone = file.machines[0].zone)],
    ['machines[0].type: C-BS cannot be a DS', (file) => (file.machines[0].type = 'DS')],
    ['orders[1].base_color: must be one of BASE_RED', (file) => (file.orders[1].base_color = 'BASE_PINK')],
    ['orders[1].id: 1 is used twice', (file) => (file.orders[1].id = 1)],
    ['orders[0].window: ends before it begins', (file) => (file.orders[0].window = [9, 3])],
    ['orders[10].complexity: C2 does not go with 0 ring colors', (file) => (file.orders[10].complexity = 'C2')],
    ['orders[2].competitive: must be true or false', (file) => (file.orders[2].competitive = 'yes')],
    ['field.height: must be a whole number from 3 to 9', (file) => (file.field.height = 12)],
    [
      'orders[0].ring_colors: ring_costs has no RING_',
      (file) => ((file.ring_costs = {}), (file.orders[0].ring_colors = ['RING_BLUE'])),
    ],
    ['ring_costs: RING_PINK is no ring', (file) => (file.ring_costs.RING_PINK = 1)],
  ];
  for (const [message, edit] of faults) {
    it(`is refused with "${message}"`, () => {
      assert.throws(
        () => read(edited(edit)),
        (error: Error) => error.message.startsWith(`game.json: ${message}`),
      );
    });
  }
});
