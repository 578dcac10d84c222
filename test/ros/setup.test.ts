import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import sinon from 'sinon';
import { buildOnce, isBuilt } from '../../src/ros/setup/cache';
import { withExports, withoutFolder } from '../../src/ros/setup/environment';
import { interfacePackage } from '../../src/ros/setup/interfaces';
import { CLI } from '../support/ros';
import { RosProcess } from '../support/ros-process';

describe('Setting up ROS', () => {
  let folder;
  beforeEach(() => {
    folder = mkdtempSync(join(tmpdir(), 'situated-planner-'));
    sinon.stub(process, 'env').value({ ...process.env, SITUATED_PLANNER_CACHE: folder });
    sinon.stub(process.stderr, 'write');
  });
  afterEach(() => {
    sinon.restore();
    rmSync(folder, { recursive: true });
  });

  const TOOLS = { python3: /Python 3/, 'g++': /a C\+\+ compiler/, make: /make/, cmake: /CMake/ };
  for (const [lacking, name] of Object.entries(TOOLS)) {
    it(`says in one sentence that ${lacking} is missing, before it builds anything`, () => {
      for (const tool of Object.keys(TOOLS).filter((each) => each !== lacking)) {
        writeFileSync(join(folder, tool), '#!/bin/sh\n', { mode: 0o755 });
      }
      const env = { PATH: folder, SITUATED_PLANNER_CACHE: join(folder, 'cache') };
      const { status, stderr } = spawnSync(process.execPath, [CLI, 'node'], { env, encoding: 'utf8' });
      assert.equal(status, 1);
      assert.match(stderr, /^situated-planner node: Setting up ROS 2 needs [^\n]*\.\n$/);
      assert.match(stderr, name);
      assert.ok(!existsSync(env.SITUATED_PLANNER_CACHE));
    });
  }

  it('shows why a step failed, starts it afresh the next time, and then never again', async () => {
    const artifact = { folder: join(folder, 'thing'), title: 'thing' };
    const script = `touch ${artifact.folder}/half; echo no luck >&2; exit 1`;
    await assert.rejects(buildOnce({ ...artifact, build: (run) => run('sh', ['-c', script]) }), /\nno luck$/);
    assert.ok(!isBuilt(artifact.folder));
    const build = sinon.fake(async () => assert.deepEqual(readdirSync(artifact.folder), []));
    await buildOnce({ ...artifact, build });
    await buildOnce({ ...artifact, build });
    assert.equal(build.callCount, 1);
  });

  it('waits for another setup, and takes over when that one is killed', async () => {
    const script = `require(${JSON.stringify(require.resolve('../../src/ros/setup/cache'))}).buildOnce({
      folder: ${JSON.stringify(join(folder, 'thing'))}, title: 'building', build: (run) => run('sleep', [process.argv[1]]) })`;
    const setup = (seconds) =>
      new RosProcess(process.execPath, ['-r', 'tsx/cjs', '-e', script, seconds], { env: process.env });
    const first = setup('50');
    await first.waitFor(/building/);
    const second = setup('0');
    await second.waitFor(/waiting for another setup/);
    await first.stop('SIGKILL');
    assert.equal(await second.exited, 0);
    assert.ok(isBuilt(join(folder, 'thing')));
  });

  it('builds interfaces again when a field changes, and not when a comment does', () => {
    mkdirSync(join(folder, 'msg'));
    const [plain, commented, changed] = ['int8 a\n', '# Why.\nint8 a\n', 'int16 a\n'].map((text) => {
      writeFileSync(join(folder, 'msg', 'Thing.msg'), text);
      return interfacePackage('things', folder, 'ros', () => ({})).folder;
    });
    assert.equal(commented, plain);
    assert.notEqual(changed, plain);
  });

  it('keeps what is on a search path, and adds nothing twice', () => {
    const once = withExports({ PATH: '/usr/bin:/b' }, { PATH: ['/a', '/b'] }, { PATH: ['/c'], DISTRO: 'x' });
    assert.deepEqual(once, { PATH: '/c:/a:/b:/usr/bin', DISTRO: 'x' });
    assert.deepEqual(withExports(once, { PATH: ['/a', '/b'] }, { PATH: ['/c'], DISTRO: 'x' }), once);
    assert.deepEqual(withoutFolder({ PATH: '/cache/old/bin:/cached/bin' }, '/cache'), { PATH: '/cached/bin' });
  });
});
