import assert from 'node:assert/strict';
import { ganttChart } from '../../src/cli/charts/gantt';
import { solvedPlot } from '../../src/cli/charts/solved-plot';
import { htmlPage, roundValues } from '../../src/cli/charts/svg';

const step = (name, start, duration, latestStart) => ({ name, arguments: [], start, duration, latestStart });

function chartOf(steps, result = {}) {
  const finish = Math.max(0, ...steps.map(({ start, duration = 0 }) => start + duration));
  const schedule = { steps, constraints: [], finish, latestStart: Math.min(...steps.map((each) => each.latestStart)) };
  return ganttChart('title', { statistics: { startedAt: 0, answeredAt: 1 }, ...result }, schedule);
}

/** The bars of one kind in the rows, in pixels. */
const bars = (svg, style) =>
  [...svg.matchAll(new RegExp(`<rect x="([\\d.]+)" y="-\\d+" width="([\\d.]+)"[^>]*class="${style}"`, 'g'))].map(
    ([, x, width]) => [+x, +x + +width],
  );

describe('the Gantt chart', () => {
  it('draws planning, windows, steps and slack on one scale', () => {
    const { markup } = chartOf([step('go', 2, 8, 5)], { windows: [{ fact: '(open)', open: 1, close: 13 }] });
    const [[zero, one]] = bars(markup, 'planning');
    const inSeconds = (style) =>
      bars(markup, style).map((ends) => ends.map((x) => Math.round((x - zero) / (one - zero))));
    assert.deepEqual(['window', 'step', 'slack'].map(inSeconds), [[[1, 13]], [[2, 10]], [[10, 13]]]);
    assert.match(markup, />slack 3 s</);
  });

  it('keeps names as text, in the image and in the page', () => {
    const name = '</text><script>"&\u0001';
    const chart = chartOf([step(name, 1, 1, 2)], {
      windows: [{ fact: name, open: 0, close: 3 }],
      explanation: { deadline: { fact: name, time: 3 } },
    });
    for (const output of [chart.markup, htmlPage(name, chart)]) {
      assert.ok(!output.includes('<script') && !output.includes('\u0001'));
      assert.ok(output.includes('(&lt;/text&gt;&lt;script&gt;&quot;&amp;\ufffd)'));
    }
  });

  it('has only finite numbers for an empty plan, an instant one and one with no deadline', () => {
    const stopped = {
      statistics: { startedAt: 0, answeredAt: 0 },
      windows: [{ fact: '(day)', open: 0, close: Infinity }],
    };
    for (const steps of [[], [step('ring', 0, undefined, Infinity)], [step('go', 1, 2, Infinity)]]) {
      assert.doesNotMatch(chartOf(steps, stopped).markup, /NaN|Infinity|undefined/);
    }
  });

  it('gives each of 300 steps a row, and repeats the axis', () => {
    const { markup } = chartOf(Array.from({ length: 300 }, (_, i) => step(`s${i}`, i + 1, 1, i + 2)));
    assert.equal(bars(markup, 'step').length, 300);
    assert.equal(markup.match(/middle">100 s</g).length, 8);
  });
});

describe('the plot of problems solved', () => {
  it('rises once for each problem solved, and ranks the legend', () => {
    const { markup } = solvedPlot(
      [
        { name: 'none', times: [] },
        { name: 'a<b', times: [2, 0, 0.5] },
      ],
      4,
      10,
    );
    const rises = [...markup.matchAll(/<path d="M64 ([^"]*)"/g)].map(([, path]) => path.split('V').length - 1);
    assert.deepEqual(rises, [3, 0]);
    assert.match(markup, /a&lt;b \(3\)[^]*none \(0\)/);
    assert.doesNotMatch(markup, /NaN|Infinity/);
  });

  it('has round ticks', () => {
    assert.deepEqual(roundValues(0.05, 0.75, 4), [0.2, 0.4, 0.6]);
    assert.deepEqual(roundValues(0, 2, 8, 1), [0, 1, 2]);
  });
});
