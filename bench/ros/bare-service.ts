/** The baseline for overhead.ts: services that do nothing but give the answer that comes on standard input. */
import { text } from 'node:stream/consumers';
import { PLAN_SERVICE } from '../../src/ros/messages';
import { qualityOfService } from '../../src/ros/rclnodejs';
import { RosNode } from '../../src/ros/ros-node';
import { withRos } from '../../src/ros/session';

void withRos([], async (ros) => {
  const answer = JSON.parse(await text(process.stdin), (key, value) => {
    if (key === 'expanded' || key === 'evaluated') return BigInt(value);
    return value ?? Infinity;
  });
  const node = new RosNode(ros, 'bare');
  const options = { qos: qualityOfService(ros, {}) };
  node.raw.createService(ros.library.require(PLAN_SERVICE), 'bare', options, (_, reply) => reply.send(answer));
  node.serve(PLAN_SERVICE, 'bare_with_our_codec', (_, reply) => reply(answer));
  console.log('ready');
  await ros.stopRequested;
  return 0;
}).then(process.exit);
