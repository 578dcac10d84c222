import { RosNetwork } from '../../test/support/ros';

export function quantile(values: number[], fraction: number): number {
  return values.toSorted((a, b) => a - b)[Math.min(values.length - 1, Math.floor(fraction * values.length))];
}

export function milliseconds(seconds: number): string {
  return (seconds * 1000).toFixed(1);
}

export function printRow(...cells: unknown[]): void {
  console.log(cells.join('\t'));
}

/** Runs a benchmark in a ROS domain of its own. It gives whether its targets were met, which is the exit code. */
export async function benchmark(measure: (network: RosNetwork) => Promise<boolean>): Promise<void> {
  // Exiting stops the processes that were started.
  process.on('SIGINT', () => process.exit(130));
  const network = await RosNetwork.open();
  const met = await measure(network).catch((error) => console.error(error));
  await network.close();
  process.exit(met ? 0 : 1);
}
