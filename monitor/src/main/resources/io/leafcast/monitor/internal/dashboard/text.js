// Turns figures into words and elements. Text from the data is only ever set as text, never as markup.

const DAY = 86400000;
const ROLE_COLORS = { live: '#1a9b68', canary: '#3b7dd8', shadow: '#9b59d0' };
const PAST_COLORS = ['#c77700', '#14a3b8', '#d1453b', '#8a9a1b', '#d65aa5', '#7d8a99', '#a5683c', '#6a6ae0', '#e0803f', '#4f9d94', '#b08fb5', '#b39b00'];

export const byId = id => document.getElementById(id);
export const fixed = (value, digits = 3) => Number.isFinite(value) ? value.toFixed(digits) : '–';
export const whole = value => Math.round(value).toLocaleString('en-US');
export const short = value => value >= 100 ? whole(value) : String(Number(value.toPrecision(2)));
export const percent = share => Number.isFinite(share) ? `${Number((100 * share).toPrecision(2))}%` : '–';
export const count = (number, noun) => `${whole(number)} ${noun}${number === 1 ? '' : 's'}`;
export const ageName = age => age === 'final' ? 'all labels' : `early labels, within ${age}`;

const clock = more => new Intl.DateTimeFormat([], { month: 'short', day: 'numeric', hourCycle: 'h23', ...more });
const TO_THE_DAY = clock({ year: 'numeric' });
const TO_THE_MINUTE = clock({ hour: '2-digit', minute: '2-digit' });
const TO_THE_SECOND = clock({ hour: '2-digit', minute: '2-digit', second: '2-digit' });

export const moment = time => (Math.abs(Date.now() - time) < DAY ? TO_THE_SECOND : TO_THE_MINUTE).format(time);

export function period({ from, to }) {
  return to - from > 3 * DAY ? TO_THE_DAY.formatRange(from, to - 1) : (to - from >= 3600000 ? TO_THE_MINUTE : TO_THE_SECOND).formatRange(from, to);
}

export function duration(millis) {
  const [length, unit] = [[DAY, 'd'], [3600000, 'h'], [60000, 'm']].find(([each]) => millis >= each && millis % each === 0) ?? [1000, 's'];
  return `${millis / length}${unit}`;
}

export const groupName = group => group.versions > 1 ? `${whole(group.versions)} versions learnt from ${group.trees}` : `Version ${group.version}`;

/** A past version keeps its colour in every range, unless a newer one that is shown has it. */
export function color(group, groups) {
  const taken = new Map();
  for (const past of groups.filter(each => each.role === 'past')) {
    let index = (past.versions > 1 ? past.trees : past.version - 1) % PAST_COLORS.length;
    while ([...taken.values()].includes(PAST_COLORS[index])) {
      index = (index + 1) % PAST_COLORS.length;
    }
    taken.set(past, PAST_COLORS[index]);
  }
  return ROLE_COLORS[group.role] ?? taken.get(group);
}

/** With no positive, the figures would only say that every event was taken for a negative. */
export const measured = quality => quality?.positives ? quality : {};

export function element(tag, children, className = '') {
  const made = document.createElement(tag);
  made.append(...[children].flat());
  made.className = className;
  return made;
}

/** Leaves a part of the page alone if it would not change, so that a selection in it survives a refresh. */
export function show(id, children) {
  const next = element('div', children);
  if (next.innerHTML !== byId(id).innerHTML) {
    byId(id).replaceChildren(...next.childNodes);
  }
}

/** Each cell knows its heading, for the tables that a narrow screen shows as lists. */
export function table(heads, rows) {
  const cell = (content, column) => {
    const made = element('td', content);
    made.dataset.head = heads[column];
    return made;
  };
  return element('table', [element('tr', heads.map(head => element('th', head))), ...rows.map(row => element('tr', row.map(cell)))]);
}
