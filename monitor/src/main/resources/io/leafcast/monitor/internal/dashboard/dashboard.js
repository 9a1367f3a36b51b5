// Draws /api/pooled. Text from the data is only ever set as text, never as markup.
'use strict';

const COLORS = ['#3b7dd8', '#1a9b68', '#c77700', '#9b59d0', '#d1453b', '#14a3b8'];
const REFRESH_MILLIS = 2000;
const DAY = 86400000;
/** The choices that are kept in the address, so that a view can be shared. */
const CHOICES = ['range', 'by', 'labelAge'];
const LONGEST_RANGE = { window: ['10m', '1h'], hour: ['10m', '1h', '1d', '7d'] };

const byId = id => document.getElementById(id);
const theme = name => getComputedStyle(document.documentElement).getPropertyValue(name);
const sum = (items, of) => items.reduce((total, item) => total + of(item), 0);
const fixed = (value, digits = 3) => Number.isFinite(value) ? value.toFixed(digits) : '–';
const whole = value => Math.round(value).toLocaleString('en-US');
const short = value => value >= 100 ? whole(value) : String(Number(value.toPrecision(2)));
const percent = share => Number.isFinite(share) ? `${Number((100 * share).toPrecision(2))}%` : '–';
const probability = margin => 1 / (1 + Math.exp(-margin));
const severity = psi => psi >= 0.25 ? 'bad' : psi >= 0.1 ? 'warn' : '';
const distinct = values => [...new Set(values)].sort((a, b) => a - b);
const moment = time => new Date(time).toLocaleString([], { dateStyle: 'medium', timeStyle: 'medium', hourCycle: 'h23' });

function span(millis) {
  const [length, unit] = [[DAY, 'd'], [3600000, 'h'], [60000, 'm']].find(([each]) => millis >= each && millis % each === 0) ?? [1000, 's'];
  return `${millis / length}${unit}`;
}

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

const charts = new Map();

/** Keeps a chart for as long as its series stay the same, so that the cursor survives a refresh. */
function chart(id, series, data, { x = {}, y = {}, height = 170, scales = {}, hooks = {} } = {}) {
  const holder = byId(id);
  const shape = JSON.stringify([series.map(each => [each.label, each.stroke, each.dash]), holder.clientWidth, theme('--line')]);
  const old = charts.get(id);
  if (old?.shape === shape) {
    old.plot.setData(data);
    return;
  }
  old?.plot.destroy();
  const axis = { stroke: theme('--soft'), grid: { stroke: theme('--line'), width: 1 }, ticks: { show: false } };
  const options = {
    width: holder.clientWidth, height, scales, hooks, series, padding: [10, 42, 0, 0],
    legend: { live: false }, cursor: { drag: { x: false } },
    axes: [{ ...axis, size: 28, ...x }, { ...axis, size: 52, ...y }],
  };
  charts.set(id, { shape, plot: new uPlot(options, data, holder) });
}

let state = null;

const isEarly = () => state.labelAge !== 'final';
const color = group => COLORS[distinct(state.groups.slice(0, COLORS.length).map(each => each.version)).indexOf(group.version)] ?? theme('--soft');
const line = group => ({
  label: `Version ${group.version}${group.learnt ? ` and ${whole(group.learnt)} learnt` : ''}`,
  stroke: color(group), width: 2, points: { show: true, size: 4, fill: color(group) },
});

function clock(plot, ticks) {
  const step = ticks[1] - ticks[0];
  const format = step >= 86400 ? { month: 'short', day: 'numeric' } : {
    hour: '2-digit', minute: '2-digit', hourCycle: 'h23', ...(step < 60 && { second: '2-digit' }),
    ...(step >= 3600 && { month: 'short', day: 'numeric' }),
  };
  return ticks.map(tick => Number.isInteger(tick) ? new Date(1000 * tick).toLocaleString([], format) : '');
}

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
  for (const release of state.releases) {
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

function drawOverTime(groups) {
  const starts = distinct([...state.throughput, ...groups.flatMap(group => group.periods)].map(each => each.start));
  const times = starts.map(start => (start + state.period / 2) / 1000);
  const along = (periods, name) => {
    const byStart = new Map(periods.map(each => [each.start, each[name]]));
    return starts.map(start => byStart.get(start) ?? null);
  };
  // The margin keeps a single period from being drawn on an axis of years.
  const x = { range: (plot, min, max) => min === null ? [null, null] : [plot.data[0][0] - state.period / 2000, plot.data[0].at(-1) + state.period / 2000] };
  const axis = { values: clock, space: 100 };
  const measure = byId('measure').value;
  const previewed = groups.filter(group => group.periods.some(each => each.early));
  const preview = group => ({ ...line(group), label: `Version ${group.version}, early: labels within ${state.previewAge}`, width: 1, dash: [6, 4] });
  chart('quality', [{}, ...groups.map(group => ({ ...line(group), ...(isEarly() && { dash: [6, 4] }) })), ...previewed.map(preview)],
    [times, ...groups.map(group => along(group.periods, measure)), ...previewed.map(group => along(group.periods.map(each => ({ start: each.start, ...each.early })), measure))],
    { height: 220, x: axis, scales: { x }, hooks: { draw: [markReleases] } });
  chart('throughput', [{}, { label: 'All versions', stroke: theme('--accent'), fill: '#1a9b6822', width: 2, points: { show: times.length < 3 } }],
    [times, along(state.throughput, 'rate')],
    { x: axis, y: { values: (plot, ticks) => ticks.map(short) }, scales: { x, y: { range: (plot, min, max) => [0, 1.1 * max || 1] } } });
}

function drawBins(groups) {
  const edges = distinct(groups.flatMap(group => group.scoreBins.map(bin => bin.fromMargin)));
  const share = group => edges.map(edge => (group.scoreBins.find(bin => bin.fromMargin === edge)?.scored ?? 0) / group.scored);
  const shares = { values: (plot, ticks) => ticks.map(percent) };
  chart('scores', [{}, ...groups.map(group => ({ ...line(group), fill: `${color(group)}18`, points: { show: false } }))],
    [edges.map(edge => edge + 0.25), ...groups.map(share)],
    { scales: { x: { time: false } }, x: { values: (plot, ticks) => ticks.map(tick => percent(probability(tick))), space: 80 }, y: shares });

  const curves = groups.map(group => {
    const full = group.calibrationBins.filter(bin => bin.weight >= 20 && Math.max(bin.expected, bin.observed) >= 3);
    return ['expected', 'observed'].map(field => full.map(bin => bin[field] / bin.weight));
  });
  const top = Math.max(0.001, ...curves.flat(2));
  chart('calibration', [{}, { label: 'Ideal', stroke: theme('--soft'), dash: [4, 4], spanGaps: true, points: { show: false } }, ...groups.map(group => ({ ...line(group), spanGaps: true }))],
    uPlot.join([[[0, top], [0, top]], ...curves]), { scales: { x: { time: false } }, x: shares, y: shares });
}

function drawDrift(group) {
  const drift = group?.drift;
  const rows = drift ? [...drift.columns.slice(0, 6), ...(drift.score === null ? [] : [{ column: element('i', 'the score'), drift: drift.score }])] : [];
  byId('drifted').textContent = rows.length ? `version ${group.version}, its latest ${whole(drift.scored)} events` : '';
  table('drift', ['Column', '', 'PSI', 'Missing', 'Unseen'], rows.map(row => {
    const bar = element('span', '', `bar ${severity(row.drift)}`);
    bar.style.width = `${Math.min(100, 200 * row.drift)}%`;
    return [row.column, bar, element('span', fixed(row.drift), severity(row.drift)), percent(row.missing), percent(row.unseen)];
  }), 'Drift needs a model trained by Leafcast, and that of columns needs score --with-features.');
}

function drawNotes(live) {
  const notes = state.verdicts.map(each => element('p', each.summary, { better: 'good', worse: 'bad' }[each.verdict] ?? ''));
  if (state.problem) {
    notes.unshift(element('p', `The monitor is not measuring: ${state.problem}`, 'bad'));
  }
  if (isEarly()) {
    notes.push(element('p', `Early figures: only labels that came within ${state.labelAge} of their event count, of a wait of ${span(state.labelWait)}. Compare versions by them, but expect the levels to change.`, 'warn'));
  }
  if (state.unlabelled === 'skip' && live?.quality.labelled >= 20 && live.quality.labelled === live.quality.positives) {
    notes.push(element('p', 'Every label is positive. If only positives are reported, run leafcast settings set --unlabelled negative.', 'bad'));
  }
  if (state.unusualScores.leftOut) {
    notes.push(element('p', `${whole(state.unusualScores.leftOut)} scores came after their wait, and are left out of quality. See --backfill-wait.`, 'warn'));
  }
  byId('notes').replaceChildren(...notes);
}

function drawTiles(live) {
  const quality = live?.quality ?? {};
  const strays = Object.entries(state.strayLabels);
  const rate = state.throughput.at(-1)?.rate;
  const tile = (title, value, note, early) => element('div', [element('span', title), element('b', [value, ...(early ? [element('em', 'early')] : [])]), element('small', note)]);
  byId('tiles').replaceChildren(
    tile('Events a second', rate === undefined ? '–' : short(rate), `in the latest ${state.by}`),
    tile('Normalized entropy', fixed(quality.normalizedEntropy), "1 is the base rate's", isEarly()),
    tile('AUC', fixed(quality.auc), live ? `version ${live.version}, ${whole(quality.positives)} positives` : '', isEarly()),
    tile('Calibration', fixed(quality.calibration, 2), 'predicted over observed', isEarly()),
    tile('Precision and recall', `${fixed(quality.precision, 2)} · ${fixed(quality.recall, 2)}`, "at the model's threshold", isEarly()),
    tile('Stray labels', whole(sum(strays, ([, count]) => count)), strays.filter(([, count]) => count).map(([kind, count]) => `${whole(count)} ${kind}`).join(', ') || 'none late, duplicate or orphan'));
}

function drawVersions() {
  table('versions', ['Version', 'Role', 'Events', 'Labelled', 'Positives', 'NE', 'AUC', 'Calibration', 'Precision', 'Recall'], state.groups.map(group => {
    const dot = element('span', '', 'dot');
    dot.style.background = color(group);
    const own = group.quality;
    return [[dot, String(group.version), element('small', group.learnt ? ` and ${whole(group.learnt)} learnt, up to ${group.latest}` : '')], group.role,
      whole(group.scored), whole(own.labelled), whole(own.positives), fixed(own.normalizedEntropy), fixed(own.auc), fixed(own.calibration, 2), fixed(own.precision, 2), fixed(own.recall, 2)];
  }), 'No window in this range has closed.');
}

function drawChoices() {
  const chosen = new URLSearchParams(location.search);
  const ages = ['', ...new Set([...state.labelAges, state.labelAge])];
  const select = byId('labelAge');
  if ([...select.options].map(option => option.value).join() !== ages.join()) {
    select.replaceChildren(...ages.map(age => new Option('', age)));
  }
  const name = age => age === 'final' ? 'All labels' : `Early labels, within ${age}`;
  [...select.options].forEach(option => { option.text = option.value ? name(option.value) : `Auto: ${name(state.labelAge).toLowerCase()}`; });
  byId('range').options[0].text = chosen.get('range') ? 'Auto range' : `Auto: last ${state.range}`;
  byId('by').options[0].text = chosen.get('by') ? 'Auto period' : `Auto: by ${state.by}`;
  [...byId('by').options].forEach(option => { option.disabled = LONGEST_RANGE[option.value]?.includes(state.range) === false; });
  CHOICES.filter(id => document.activeElement !== byId(id)).forEach(id => { byId(id).value = chosen.get(id) ?? ''; });
}

function draw() {
  const release = state.release;
  const shown = state.groups.slice(0, COLORS.length).toSorted((a, b) => a.version - b.version);
  const live = state.groups.find(group => group.role === 'live') ?? state.groups[0];
  const roles = [[release?.version, 'live'], [release?.canary, `canary, ${release?.canaryPercent}%`], [release?.shadow, 'shadow']];

  document.title = `${state.name} · Leafcast`;
  byId('name').textContent = state.name;
  byId('pills').replaceChildren(...roles.filter(([version]) => version).map(([version, role]) => element('span', `Version ${version}: ${role}`)));
  byId('status').textContent = `${state.reading ? 'Still reading the history · ' : ''}${state.newest ? `Windows up to ${moment(state.newest)}` : 'Waiting for the first window to close'}${state.labelWait === null ? '' : ` · labels wait ${span(state.labelWait)}`}`;
  document.querySelectorAll('.age').forEach(note => { note.textContent = isEarly() ? `early: labels within ${state.labelAge}` : ''; });

  drawChoices();
  drawNotes(live);
  drawTiles(live);
  drawOverTime(shown);
  drawVersions();
  drawBins(shown.filter(group => group.role !== 'past' || group === live));
  drawDrift(live);
  table('dead', ['Time', 'Reason', 'Event'], state.deadLetters.slice(0, 8).map(each => [moment(each.time), each.reason, each.value]), 'None. Every event had a score.');
}

async function load() {
  const query = location.search;
  try {
    const answer = await fetch(`api/pooled${query}`);
    if (!answer.ok) {
      throw new Error(await answer.text());
    }
    const next = await answer.json();
    if (query === location.search) {
      state = next;
      byId('status').className = '';
      draw();
    }
  } catch (failure) {
    byId('status').textContent = `The monitor does not answer (${failure.message}); trying again`;
    byId('status').className = 'bad';
  }
}

async function refresh() {
  await load();
  setTimeout(refresh, REFRESH_MILLIS);
}

function choose(event) {
  if (event.target.id === 'range') {
    byId('by').value = '';
  }
  history.replaceState(null, '', `?${new URLSearchParams(CHOICES.map(id => [id, byId(id).value]).filter(([, value]) => value))}`);
  load();
}

CHOICES.forEach(id => byId(id).addEventListener('change', choose));
byId('measure').addEventListener('change', () => state && draw());
addEventListener('resize', () => state && draw());
refresh();
