// Draws /api/state. Text from the data is only ever set as text, never as markup.
'use strict';

const COLORS = ['#3b7dd8', '#1a9b68', '#c77700', '#9b59d0', '#d1453b', '#14a3b8'];
const VERSIONS_SHOWN = COLORS.length;
const RECENT_WINDOWS = 5;
const REFRESH_MILLIS = 2000;

const byId = id => document.getElementById(id);
const color = version => COLORS[(version + COLORS.length - 1) % COLORS.length];
const theme = name => getComputedStyle(document.documentElement).getPropertyValue(name);
const sum = (items, of) => items.reduce((total, item) => total + of(item), 0);
const fixed = (value, digits = 3) => Number.isFinite(value) ? value.toFixed(digits) : '–';
const whole = value => Math.round(value).toLocaleString('en-US');
const percent = share => `${Number((100 * share).toPrecision(2))}%`;
const probability = margin => 1 / (1 + Math.exp(-margin));
const severity = psi => psi >= 0.25 ? 'bad' : psi >= 0.1 ? 'warn' : '';
const distinct = values => [...new Set(values)].sort((a, b) => a - b);

function element(tag, children, className = '') {
  const made = document.createElement(tag);
  made.append(...[children].flat());
  made.className = className;
  return made;
}

function table(id, heads, rows, empty) {
  byId(id).replaceChildren(...(rows.length === 0
    ? [element('tr', element('th', empty, 'empty'))]
    : [element('tr', heads.map(head => element('th', head))),
       ...rows.map(row => element('tr', row.map(cell => element('td', cell))))]));
}

/** A figure's mean over windows, each by the count of its rows. */
function mean(windows, of, count = each => each.labelled) {
  const known = windows.filter(each => Number.isFinite(of(each)));
  return sum(known, each => count(each) * of(each)) / sum(known, count);
}

const charts = new Map();

/** Keeps a chart for as long as its series stay the same, so that the cursor survives a refresh. */
function chart(id, series, data, { x = {}, y = {}, height = 170, scales = {}, hooks = {} } = {}) {
  const holder = byId(id);
  const shape = JSON.stringify([series.map(each => each.label), holder.clientWidth, theme('--line')]);
  const old = charts.get(id);
  if (old?.shape === shape) {
    old.plot.setData(data);
    return;
  }
  old?.plot.destroy();
  const axis = { stroke: theme('--soft'), grid: { stroke: theme('--line'), width: 1 }, ticks: { show: false } };
  const options = {
    width: holder.clientWidth, height, scales, hooks, series,
    legend: { live: false }, cursor: { drag: { x: false } },
    axes: [{ ...axis, size: 28, ...x }, { ...axis, size: 52, ...y }],
  };
  charts.set(id, { shape, plot: new uPlot(options, data, holder) });
}

const line = version => ({ label: `Version ${version}`, stroke: color(version), width: 2, points: { show: true, size: 5, fill: color(version) } });

function clock(plot, ticks) {
  const days = plot.scales.x.max - plot.scales.x.min > 86400;
  const seconds = ticks[1] - ticks[0] < 60;
  return ticks.map(tick => !Number.isInteger(tick) ? '' : new Date(1000 * tick).toLocaleString([], {
    hour: '2-digit', minute: '2-digit', hourCycle: 'h23', ...(seconds && { second: '2-digit' }), ...(days && { weekday: 'short' }),
  }));
}

let state = null;

function releaseName(release) {
  if (release.action === 'rollback') {
    return `back to v${release.version}`;
  }
  return release.canary ? `canary v${release.canary}` : release.shadow ? `shadow v${release.shadow}` : `v${release.version}`;
}

function markReleases(plot) {
  const { ctx, bbox } = plot;
  let free = 0;
  ctx.save();
  ctx.setLineDash([4 * devicePixelRatio, 4 * devicePixelRatio]);
  Object.assign(ctx, {
    strokeStyle: theme('--soft'), fillStyle: theme('--text'), lineWidth: devicePixelRatio,
    font: `${12 * devicePixelRatio}px system-ui, sans-serif`, textAlign: 'left', textBaseline: 'top',
  });
  for (const release of (state.models.releases ?? []).filter(each => each.state !== 'cancelled')) {
    const at = plot.valToPos(release.effectiveAt / 1000, 'x', true);
    if (at >= bbox.left && at <= bbox.left + bbox.width) {
      ctx.beginPath();
      ctx.moveTo(at, bbox.top);
      ctx.lineTo(at, bbox.top + bbox.height);
      ctx.stroke();
      if (at > free) {
        ctx.fillText(releaseName(release), at + 5, bbox.top);
        free = at + ctx.measureText(releaseName(release)).width + 8;
      }
    }
  }
  ctx.restore();
}

function drawOverTime(windows, versions) {
  const middle = each => (each.windowStart + each.windowEnd) / 2000;
  const byTime = Map.groupBy(windows, middle);
  const times = distinct(byTime.keys());
  const measure = byId('measure').value;
  const quality = version => times.map(time => {
    const value = mean(byTime.get(time).filter(each => each.version === version), each => each[measure]);
    return Number.isFinite(value) ? value : null;
  });
  // The versions of an online learner are many, so the older ones share a line.
  const earlier = times.map(time => mean(byTime.get(time).filter(each => !versions.includes(each.version)), each => each[measure]) || null);
  const hasEarlier = earlier.some(value => value !== null);
  chart('quality', [{}, ...(hasEarlier ? [{ label: 'Earlier', stroke: theme('--soft'), width: 2 }] : []), ...versions.map(line)],
    [times, ...(hasEarlier ? [earlier] : []), ...versions.map(quality)],
    { height: 220, x: { values: clock, space: 90 }, hooks: { draw: [markReleases] } });
  const rate = time => sum(byTime.get(time), each => 1000 * (each.scored - each.shadow) / (each.windowEnd - each.windowStart));
  chart('throughput', [{}, { label: 'All versions', stroke: theme('--accent'), fill: '#1a9b6822', width: 2, points: { show: times.length < 2 } }],
    [times, times.map(rate)], { x: { values: clock, space: 90 }, scales: { y: { range: (plot, min, max) => [0, 1.1 * max || 1] } } });
  return times.length ? rate(times.at(-1)) : NaN;
}

function drawBins(recent, versions) {
  const edges = distinct(versions.flatMap(version => recent(version).flatMap(each => each.bins.map(bin => bin.fromMargin))));
  const total = (version, edge, field) => sum(recent(version), each => each.bins.find(bin => bin.fromMargin === edge)?.[field] ?? 0);
  const share = version => edges.map(edge => total(version, edge, 'scored') / sum(recent(version), each => each.scored));
  const shares = { values: (plot, ticks) => ticks.map(percent) };
  chart('scores', [{}, ...versions.map(version => ({ ...line(version), fill: `${color(version)}18`, points: { show: false } }))],
    [edges.map(edge => edge + 0.25), ...versions.map(share)],
    { scales: { x: { time: false } }, x: { values: (plot, ticks) => ticks.map(tick => percent(probability(tick))) }, y: shares });

  const curves = versions.map(version => {
    const full = edges.filter(edge => total(version, edge, 'weight') >= 20);
    return ['expected', 'observed'].map(field => full.map(edge => total(version, edge, field) / total(version, edge, 'weight')));
  });
  const top = Math.max(0.001, ...curves.flat(2));
  chart('calibration', [{}, { label: 'Ideal', stroke: theme('--soft'), dash: [4, 4], spanGaps: true, points: { show: false } }, ...versions.map(version => ({ ...line(version), spanGaps: true }))],
    uPlot.join([[[0, top], [0, top]], ...curves]), { scales: { x: { time: false } }, x: shares, y: shares });
}

function drawDrift(windows, version) {
  const psi = of => mean(windows, of, each => each.scored);
  const names = [...new Set(windows.flatMap(each => Object.keys(each.drift.features)))];
  const features = names.map(name => [name, psi(each => each.drift.features[name])]).sort((a, b) => b[1] - a[1]).slice(0, 4);
  const rows = [...features, [element('i', 'the score'), psi(each => each.drift.score)], [element('i', 'the leaves'), psi(each => each.drift.leaves)]]
    .filter(([, value]) => Number.isFinite(value));
  byId('drifted').textContent = rows.length ? `PSI of version ${version} against its training` : '';
  table('drift', ['Feature', '', 'PSI'], rows.map(([name, value]) => {
    const bar = element('span', '', `bar ${severity(value)}`);
    bar.style.width = `${Math.min(100, 200 * value)}%`;
    return [name, bar, element('span', fixed(value), severity(value))];
  }), 'Drift needs a model trained by Leafcast, and that of features needs score --with-features.');
}

function draw() {
  const windows = state.metrics;
  const release = (state.models.releases ?? []).find(each => each.state === 'live');
  const lastSeen = [...new Set(windows.map(each => each.version).reverse())];
  const versions = distinct(lastSeen.slice(0, VERSIONS_SHOWN));
  const recent = version => windows.filter(each => each.version === version).slice(-RECENT_WINDOWS);
  const live = versions.includes(release?.version) ? release.version : lastSeen[0];
  const roles = new Map([[release?.shadow, 'shadow'], [release?.canary, `canary, ${release?.canaryPercent}%`], [release?.version, 'live']]);
  const serving = versions.filter(version => roles.has(version) || version === live);

  document.title = `${state.name} · Leafcast`;
  byId('name').textContent = state.name;
  byId('pills').replaceChildren(...[...roles].reverse().filter(([version]) => version).map(([version, role]) => element('span', `Version ${version}: ${role}`)));
  const wait = state.labelWait < 120000 ? `${state.labelWait / 1000} s` : `${Math.round(state.labelWait / 60000)} min`;
  byId('status').textContent = windows.length
    ? `Windows up to ${new Date(windows.at(-1).windowEnd).toLocaleTimeString()} · labels wait ${wait}`
    : `Waiting for the first window to close; labels wait ${wait}`;

  const rate = drawOverTime(windows, versions);
  const figure = name => mean(recent(live), each => each[name]);
  const strays = Object.entries({ ...windows.at(-1)?.strayLabels, ...state.strayLabels });
  const tile = (title, value, note) => element('div', [element('span', title), element('b', value), element('small', note)]);
  byId('tiles').replaceChildren(
    tile('Events a second', Number.isFinite(rate) ? whole(rate) : '–', 'in the latest window'),
    tile('Normalized entropy', fixed(figure('normalizedEntropy')), '1 is no better than the base rate'),
    tile('AUC', fixed(figure('auc')), live ? `of version ${live}` : ''),
    tile('Calibration', fixed(figure('calibration'), 2), 'predicted over observed'),
    tile('Stray labels', whole(sum(strays, ([, count]) => count)), strays.filter(([, count]) => count).map(([kind, count]) => `${whole(count)} ${kind}`).join(', ') || 'none late, duplicate or orphan'));
  table('versions', ['Version', 'Role', 'Events', 'NE', 'AUC'], versions.toReversed().map(version => {
    const dot = element('span', '', 'dot');
    dot.style.background = color(version);
    const own = recent(version);
    return [[dot, String(version)], roles.get(version) ?? 'past', whole(sum(own, each => each.scored)), fixed(mean(own, each => each.normalizedEntropy)), fixed(mean(own, each => each.auc))];
  }), 'No window has closed yet.');
  drawBins(recent, serving);
  drawDrift(recent(live), live);
  table('dead', ['Time', 'Reason', 'Event'], state.deadLetters.slice(0, 8).map(each => [new Date(each.time).toLocaleTimeString(), each.reason, each.value]), 'None. Every event had a score.');
}

async function refresh() {
  try {
    state = await (await fetch('api/state')).json();
    byId('status').className = '';
    draw();
  } catch (failure) {
    byId('status').textContent = `The monitor does not answer (${failure.message}); trying again`;
    byId('status').className = 'bad';
  }
  setTimeout(refresh, REFRESH_MILLIS);
}

byId('measure').addEventListener('change', () => state && draw());
addEventListener('resize', () => state && draw());
refresh();
