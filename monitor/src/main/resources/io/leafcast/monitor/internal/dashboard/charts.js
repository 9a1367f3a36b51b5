// The charts. Hovering, dragging and the legends are uPlot's own.
import { byId, color, element, fixed, groupName, measured, percent, period, short, show } from './text.js';

const theme = name => getComputedStyle(document.documentElement).getPropertyValue(name);
const probability = margin => 1 / (1 + Math.exp(-margin));
const distinct = values => [...new Set(values)].sort((a, b) => a - b);
const hovered = format => (plot, value) => Number.isFinite(value) ? format(value) : '–';

const BIN_WIDTH = 0.5;
const charts = new Map();

/** The latest figures. A chart outlives a refresh, so its hooks must not keep earlier ones. */
let state = null;

function letLegendTakeFocus(plot) {
  plot.root.querySelectorAll('.u-series th').forEach((entry, index) => {
    if (index > 0) {
      Object.assign(entry, { tabIndex: 0, role: 'button', ariaPressed: 'true' });
      entry.addEventListener('keydown', event => {
        if (event.key === 'Enter' || event.key === ' ') {
          event.preventDefault();
          plot.setSeries(index, { show: !plot.series[index].show });
        }
      });
    }
  });
}

function notePressed(plot) {
  plot.root.querySelectorAll('.u-series th[role]').forEach((entry, index) => { entry.ariaPressed = String(plot.series[index + 1].show); });
}

/** Keeps a chart for as long as its series stay the same, so that the cursor and the focus survive a refresh. */
function chart(id, series, data, { x = {}, y = {}, height = 170, hooks = {}, ...more }) {
  const holder = byId(id);
  const shape = JSON.stringify(series.map(each => [each.label, each.stroke, each.dash, each.points?.size]));
  if (charts.get(id)?.shape === shape) {
    const { plot } = charts.get(id);
    if (plot.width !== holder.clientWidth) {
      plot.setSize({ width: holder.clientWidth, height });
    }
    plot.setData(data);
    return;
  }
  replaceChart(id, []);
  const axis = { stroke: () => theme('--soft'), grid: { stroke: () => theme('--line'), width: 1 }, ticks: { show: false } };
  const options = {
    width: holder.clientWidth, height, series, padding: [10, 30, 0, 0], cursor: { drag: { x: false } },
    axes: [{ ...axis, size: 28, ...x }, { ...axis, size: 52, ...y }],
    hooks: { ...hooks, ready: [letLegendTakeFocus], setSeries: [notePressed] }, ...more,
  };
  charts.set(id, { shape, plot: new uPlot(options, data, holder) });
}

function replaceChart(id, children) {
  charts.get(id)?.plot.destroy();
  charts.delete(id);
  show(id, children);
}

const noChart = (id, why) => replaceChart(id, element('p', why, 'empty'));

function line(group, format) {
  const stroke = color(group, state.groups);
  return { label: groupName(group), stroke, width: 2, points: { show: true, size: group.periods.length > 20 ? 4 : 7, fill: stroke }, value: hovered(format) };
}

function clock(plot, ticks, axis, space, step) {
  const format = step >= 86400 ? { month: 'short', day: 'numeric' } : {
    hour: '2-digit', minute: '2-digit', hourCycle: 'h23', ...(step < 60 && { second: '2-digit' }),
    ...(step >= 6 * 3600 && { weekday: 'short' }),
  };
  return ticks.map(tick => Number.isInteger(tick) ? new Date(1000 * tick).toLocaleString([], format) : '');
}

/** Shades the outages of the labels, and draws a line for each release, with its name where there is room. */
function markChanges(plot) {
  const { ctx, bbox } = plot;
  const right = bbox.left + bbox.width;
  const place = time => plot.valToPos(time / 1000, 'x', true);
  ctx.save();
  ctx.fillStyle = `${theme('--warning')}30`;
  for (const outage of state.labelOutages) {
    const left = Math.max(bbox.left, place(outage.from));
    ctx.fillRect(left, bbox.top, Math.max(0, Math.min(right, place(outage.to)) - left), bbox.height);
  }
  ctx.setLineDash([4 * devicePixelRatio, 4 * devicePixelRatio]);
  Object.assign(ctx, {
    strokeStyle: theme('--soft'), fillStyle: theme('--text'), lineWidth: devicePixelRatio,
    font: `${12 * devicePixelRatio}px system-ui, sans-serif`, textAlign: 'left', textBaseline: 'top',
  });
  const free = [0, 0];
  for (const release of state.releases.filter(each => place(each.effectiveAt) >= bbox.left)) {
    const at = place(release.effectiveAt);
    const end = at + ctx.measureText(release.text).width + 10;
    const row = free.findIndex(from => at > from);
    ctx.beginPath();
    ctx.moveTo(at, bbox.top);
    ctx.lineTo(at, bbox.top + bbox.height);
    ctx.stroke();
    if (row >= 0 && end <= ctx.canvas.width) {
      ctx.fillText(release.text, at + 5, bbox.top + 14 * row * devicePixelRatio);
      free[row] = end;
    }
  }
  ctx.restore();
}

/** A drag asks the monitor for that range, which may then have finer periods, and other tables. */
function overTime(zoom) {
  const select = plot => {
    const { left, width } = plot.select;
    if (width > 0) {
      plot.setSelect({ left: 0, width: 0 }, false);
      zoom(...[left, left + width].map(position => 1000 * plot.posToVal(position, 'x')));
    }
  };
  const range = plot => {
    const half = state.period / 2000;
    return [plot.data[0][0] - half, Math.max(plot.data[0].at(-1) + half, state.to / 1000)];
  };
  const back = () => () => { zoom(); };
  return {
    x: { values: clock, space: 76 }, scales: { x: { range } }, hooks: { setSelect: [select] },
    cursor: { drag: { x: true, dist: 8, setScale: false }, bind: { dblclick: back } },
  };
}

function drawOverTime(measure, zoom) {
  const groups = state.groups.toSorted((a, b) => a.version - b.version);
  const starts = distinct([...state.throughput, ...groups.flatMap(group => group.periods)].map(each => each.start));
  const times = starts.map(start => (start + state.period / 2) / 1000);
  const time = { label: 'Period', value: hovered(middle => period({ from: 1000 * middle - state.period / 2, to: 1000 * middle + state.period / 2 })) };
  const along = (periods, value) => {
    const byStart = new Map(periods.map(each => [each.start, each]));
    return starts.map(start => byStart.has(start) ? value(byStart.get(start)) : null);
  };
  // Early figures have longer windows than events have. uPlot draws across undefined, and not across null.
  const figure = quality => quality?.labelled ? measured(quality)[measure] ?? null : state.by === 'window' && quality !== undefined && state.labelAge !== 'final' ? undefined : null;
  const judged = groups.filter(group => measured(group.quality).labelled);
  const previewed = groups.filter(group => group.periods.some(each => each.early?.positives));
  const common = overTime(zoom);
  if (judged.length + previewed.length === 0) {
    noChart('quality', state.hasNoLabel && groups.length ? `No label has arrived on ${state.labelsTopic}.` : 'No positive label counts in this range yet.');
  } else {
    const own = group => ({ ...line(group, fixed), ...(state.labelAge !== 'final' && { dash: [6, 4] }) });
    const preview = group => ({ ...line(group, fixed), label: `${groupName(group)}, early (${state.previewAge})`, width: 1, dash: [6, 4] });
    chart('quality', [time, ...judged.map(own), ...previewed.map(preview)],
      [times, ...judged.map(group => along(group.periods, figure)), ...previewed.map(group => along(group.periods, each => figure(each.early)))],
      { ...common, height: 230, hooks: { ...common.hooks, draw: [markChanges] } });
  }
  if (state.throughput.length === 0) {
    noChart('throughput', 'No window in this range has closed.');
  } else {
    chart('throughput', [time, { label: 'All versions', stroke: '#1a9b68', fill: '#1a9b6822', width: 2, value: hovered(short) }],
      [times, along(state.throughput, each => each.rate)],
      { ...common, y: { values: (plot, ticks) => ticks.map(short) }, scales: { ...common.scales, y: { range: (plot, min, max) => [0, 1.1 * max || 1] } } });
  }
}

function drawBins(groups) {
  const shares = { values: (plot, ticks) => ticks.map(percent) };
  const scales = { x: { time: false } };
  const scored = groups.filter(group => group.scoreBins.length);
  const used = distinct(scored.flatMap(group => group.scoreBins.map(bin => bin.fromMargin)));
  // An empty bin beside a used one brings the line down to 0.
  const edges = distinct(used.flatMap(edge => [edge - BIN_WIDTH, edge, edge + BIN_WIDTH]));
  const share = group => edges.map(edge => (group.scoreBins.find(bin => bin.fromMargin === edge)?.scored ?? 0) / group.scored);
  if (scored.length === 0) {
    noChart('scores', 'These versions have no score in this range.');
  } else {
    const area = group => ({ ...line(group, percent), fill: `${color(group, state.groups)}18`, points: { show: false } });
    chart('scores', [{ label: 'Probability', value: hovered(margin => percent(probability(margin))) }, ...scored.map(area)],
      [edges.map(edge => edge + BIN_WIDTH / 2), ...scored.map(share)],
      { scales, x: { values: (plot, ticks) => ticks.map(tick => percent(probability(tick))), space: 56 }, y: shares });
  }

  const full = group => group.calibrationBins.filter(bin => bin.weight >= 20 && Math.max(bin.expected, bin.observed) >= 3);
  const judged = groups.filter(group => group.quality.positives && full(group).length);
  const curves = judged.map(group => ['expected', 'observed'].map(field => full(group).map(bin => bin[field] / bin.weight)));
  const top = Math.max(0.001, ...curves.flat(2));
  if (judged.length === 0) {
    noChart('calibration', 'These versions have too few labels in this range.');
  } else {
    const ideal = { label: 'Ideal', stroke: '#7d8a99', dash: [4, 4], spanGaps: true, points: { show: false }, value: () => '' };
    chart('calibration', [{ label: 'Predicted', value: hovered(percent) }, ideal, ...judged.map(group => ({ ...line(group, percent), spanGaps: true }))],
      uPlot.join([[[0, top], [0, top]], ...curves]), { scales, x: shares, y: shares });
  }
}

/** A drag calls `zoom` with its start and end, and a double click with neither. */
export function drawCharts(figures, chosen, measure, zoom) {
  state = figures;
  drawOverTime(measure, zoom);
  drawBins(state.groups.filter(group => group.role !== 'past' || group === chosen));
}
