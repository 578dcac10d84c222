/** One self-contained HTML page of a played game. It is whole without its script, which adds the replay. */
import { element, htmlPage, type Content } from '../../charts/svg';
import type { Arena } from '../simulation/arena';
import { summaryOf, type Summary } from '../simulation/summary';
import { fieldImage, tracksOf } from './field';
import { LEGEND, timelineImage } from './timeline';

const STYLE = `
body { margin: 1.2em auto; padding: 0 1em; max-width: 1280px; font: 14px system-ui, 'DejaVu Sans', sans-serif; color: #1f2933; }
h1 { font-size: 1.4em; margin: 0 0 0.6em; }
svg { display: block; max-width: 100%; height: auto; }
.top { display: flex; flex-wrap: wrap; gap: 1em 2.5em; }
.replay { display: flex; gap: 1em; align-items: center; margin: 0.8em 0 0.2em; }
.replay input { flex: 1; }
.replay output { min-width: 11em; text-align: right; }
.legend i { display: inline-block; width: 0.9em; height: 0.9em; margin: 0 0.3em -0.1em 1.1em; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: 0.25em 0.8em; text-align: left; border-bottom: 1px solid #dfe3e8; }`;

const SCRIPT = `
const { tracks, awards } = JSON.parse(document.getElementById('replay').textContent);
const [slider, button, clock, cursor] = ['time', 'play', 'clock', 'cursor'].map((id) => document.getElementById(id));
function show() {
  const now = Number(slider.value);
  tracks.forEach((track, robot) => {
    const index = Math.max(track.findLastIndex(([time]) => time <= now), 0);
    const [[t0, x0, y0], [t1, x1, y1]] = [track[index], track[index + 1] ?? track[index]];
    const share = t1 > t0 ? (now - t0) / (t1 - t0) : 0;
    const position = [x0 + share * (x1 - x0), y0 + share * (y1 - y0)];
    document.getElementById('robot' + robot).setAttribute('transform', 'translate(' + position + ')');
  });
  cursor.setAttribute('transform', 'translate(' + now * cursor.dataset.scale + ')');
  const points = awards.reduce((sum, [time, gain]) => sum + (time <= now ? gain : 0), 0);
  clock.textContent = now.toFixed(0) + ' s, ' + points + ' points';
}
let timer;
button.onclick = () => {
  timer = timer ? clearInterval(timer) : setInterval(() => { slider.stepUp(); show(); }, 30);
  button.textContent = timer ? 'Pause' : 'Play';
};
slider.oninput = show;
show();`;

function table(headings: string[], rows: string[][]): Content {
  const cellsOf = (tag: string, cells: string[]): Content => cells.map((cell) => element(tag, {}, cell));
  const body = rows.map((cells) => element('tr', {}, cellsOf('td', cells)));
  return element('table', {}, element('tr', {}, cellsOf('th', headings)), body);
}

function orderTable({ refbox }: Arena, { deliveries }: Summary): Content {
  const rows = refbox.announcedOrders.map(({ id, base, rings, cap, quantity, opens, closes }) => {
    const own = deliveries.filter(({ order }) => order === id);
    return [
      `${id}: ${quantity > 1 ? `${quantity} × ` : ''}C${rings.length}`,
      [base, ...rings, cap].join(', '),
      `${opens}–${closes}`,
      own.map(({ time, late_by }) => time.toFixed(0) + (late_by > 0 ? ' (late)' : '')).join(', ') || 'no',
      String(own.reduce((sum, { points }) => sum + points, 0)),
    ];
  });
  return table(['Order', 'Base, rings, cap', 'Window', 'Delivered', 'Points'], rows);
}

function replanTable({ replans }: Summary): Content {
  const rows = replans.map(({ time, reasons, status, steps, seconds }) => [
    time.toFixed(0),
    reasons.join(', '),
    status === 'solved' ? `${steps} steps` : status,
    seconds?.toFixed(2) ?? '',
  ]);
  return element(
    'details',
    {},
    element('summary', {}, 'Every call of the planner'),
    table(['Game time', 'Why', 'Answer', 'Seconds'], rows),
  );
}

export function gamePage(arena: Arena, name: string): string {
  const summary = summaryOf(arena);
  const title = `${name}: ${summary.points} points, of ${summary.possible_points} for all orders on time`;
  const facts = `Payments and caps: ${summary.payment_points + summary.cap_points} points. Calls of the planner: ${summary.replans.length}. Stale schedules: ${summary.stale_schedules}. Broken machines: ${summary.broken_machines}.`;
  const replay = { tracks: tracksOf(arena), awards: arena.refbox.awards.map(({ time, points }) => [time, points]) };
  const slider = `<input id="time" type="range" aria-label="Game time" min="0" max="${arena.refbox.end}" step="0.5" value="0">`;
  const body = [
    element('h1', {}, title),
    element(
      'div',
      { class: 'top' },
      fieldImage(arena),
      element('div', {}, orderTable(arena, summary), element('p', { style: 'max-width: 38em' }, facts)),
    ),
    element(
      'div',
      { class: 'replay' },
      element('button', { id: 'play' }, 'Play'),
      { markup: slider },
      element('output', { id: 'clock' }),
    ),
    timelineImage(arena),
    element(
      'p',
      { class: 'legend' },
      Object.entries(LEGEND).map(([label, color]) => [element('i', { style: `background: ${color}` }), label]),
    ),
    replanTable(summary),
    element('script', { id: 'replay', type: 'application/json' }, { markup: JSON.stringify(replay) }),
    element('script', {}, { markup: SCRIPT }),
  ];
  return htmlPage(title, body, STYLE);
}
