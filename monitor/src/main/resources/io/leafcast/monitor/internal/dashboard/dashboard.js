// Asks for /api/pooled again and again, and keeps the reader's choices in the address, so that a view can be shared.
import { drawCharts } from './charts.js';
import { drawNotes, drawSilence, drawSummary } from './summary.js';
import { drawDeadLetters, drawDrift, drawTiles, drawVersions } from './tables.js';
import { ageName, byId, groupName, moment, period, show } from './text.js';

const REFRESH_MILLIS = 2000;
const PATIENCE_MILLIS = 5000;
const HOUR = 3600000;
const CHOICES = ['range', 'by', 'labelAge', 'version', 'measure'];

/** How far back the monitor keeps periods of each length. */
const HORIZONS = { window: HOUR, hour: 8 * 24 * HOUR, day: 400 * 24 * HOUR };

let state = null;

const chosen = name => new URLSearchParams(location.search).get(name) ?? '';

/** An empty value takes a choice back. */
function choose(changes) {
  const query = new URLSearchParams(location.search);
  Object.entries(changes).forEach(([name, value]) => value ? query.set(name, value) : query.delete(name));
  history.pushState(null, '', `?${query}`.replaceAll('%3A', ':'));
  load();
}

function zoom(from, to) {
  const text = time => new Date(time).toISOString();
  const isPast = to < state.now;
  const start = Math.max(Math.min(from, state.now - state.period), state.now - HORIZONS.day + HOUR);
  choose({ from: from && text(start), to: isPast && text(Math.max(to, start + 1000)), by: '' });
}

function shift(direction) {
  const length = state.to - state.from;
  const to = Math.min(state.now, state.to + direction * length);
  zoom(to - length, to);
}

function offer(id, options) {
  const select = byId(id);
  if (JSON.stringify([...select.options].map(option => [option.value, option.text])) !== JSON.stringify(options)) {
    select.replaceChildren(...options.map(([value, text]) => new Option(text, value)));
  }
}

function drawChoices() {
  const ages = [...new Set([...state.labelAges, state.labelAge])];
  const name = age => ageName(age).replace(/^./, first => first.toUpperCase());
  offer('labelAge', [['', chosen('labelAge') ? 'Auto label age' : `Auto: ${ageName(state.labelAge)}`], ...ages.map(age => [age, name(age)])]);
  offer('version', [['', 'The live version'], ...state.groups.map(group => [String(group.version), groupName(group)])]);
  byId('range').options[0].text = chosen('from') ? 'Chosen range' : chosen('range') ? 'Auto range' : `Auto: last ${state.range}`;
  byId('by').options[0].text = chosen('by') ? 'Auto period' : `Auto: by ${state.by}`;
  [...byId('by').options].forEach(option => { option.disabled = state.now - state.from > HORIZONS[option.value]; });
  for (const id of CHOICES) {
    const value = id === 'range' && chosen('from') ? '' : chosen(id);
    const index = Math.max(0, [...byId(id).options].findIndex(option => option.value === value));
    // Setting it anew would move the highlight of an open list.
    if (byId(id).selectedIndex !== index) {
      byId(id).selectedIndex = index;
    }
  }
  byId('later').disabled = !chosen('to');
  byId('reset').disabled = !chosen('from') && !chosen('to');
}

/** Greys the figures, and says why they may be out of date. */
function warn(text, isExpected = false) {
  document.body.classList.toggle('starting', isExpected);
  show('stale', text);
  document.body.classList.toggle('stale', text !== '');
}

const chosenVersion = () => Number(chosen('version')) || state.release?.version;
const chosenGroup = () => state.groups.find(group => group.version === chosenVersion());
const fitCharts = () => drawCharts(state, chosenGroup(), byId('measure').value || 'normalizedEntropy', zoom);

function draw() {
  document.querySelector('main').hidden = false;
  document.title = `${state.name} · Leafcast`;
  show('name', state.name);
  show('status', `As of ${moment(state.now)}`);
  show('shown', period(state));
  document.querySelectorAll('.scope').forEach(note => { note.textContent = `within ${period(state)}`; });
  document.querySelectorAll('.age').forEach(note => { note.textContent = state.labelAge === 'final' ? '' : ageName(state.labelAge); });
  warn(state.isStarting ? 'The monitor is starting, so figures may be absent or out of date.'
    : state.stale ? `The monitor is not measuring, so figures may be absent or out of date: ${state.stale}.` : '', state.isStarting);
  drawSummary(state);
  drawChoices();
  drawNotes(state);
  drawTiles(state, chosenGroup(), chosenVersion());
  drawDrift(chosenGroup(), chosenVersion());
  drawVersions(state);
  drawDeadLetters(state);
  fitCharts();
}

/** Returns the figures, or else why there are none. */
async function ask(query) {
  try {
    // A frozen monitor keeps the connection open. The first answer may be slow while it starts.
    const answer = await fetch(`api/pooled${query}`, { signal: AbortSignal.timeout(state ? PATIENCE_MILLIS : 4 * PATIENCE_MILLIS) });
    return answer.ok ? { figures: await answer.json() } : { refusal: (await answer.text()).trim() || `status ${answer.status}` };
  } catch {
    return {};
  }
}

async function load() {
  const query = location.search;
  const { figures, refusal } = await ask(query);
  if (query !== location.search) {
    return;
  }
  byId('restart').hidden = !refusal;
  if (figures) {
    state = figures;
    draw();
  } else if (refusal) {
    warn(`The monitor refuses this address: ${refusal}.`);
  } else {
    warn(`The monitor does not answer. ${state ? `These figures are from ${moment(state.now)}. ` : ''}Trying again.`);
    drawSilence('It does not answer, so nothing else is known');
  }
}

async function refresh() {
  try {
    await load();
  } finally {
    setTimeout(refresh, REFRESH_MILLIS);
  }
}

new ResizeObserver(() => state && requestAnimationFrame(fitCharts)).observe(document.querySelector('header'));
matchMedia('(prefers-color-scheme: dark)').addEventListener('change', () => state && fitCharts());
CHOICES.forEach(id => byId(id).addEventListener('change', () => choose({ [id]: byId(id).value, ...(id === 'range' && { from: '', to: '', by: '' }) })));
byId('earlier').addEventListener('click', () => shift(-1));
byId('later').addEventListener('click', () => shift(1));
byId('reset').addEventListener('click', () => zoom());
addEventListener('popstate', load);
refresh();
