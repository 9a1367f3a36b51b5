// The figures of the chosen range that are shown as text.
import { ageName, color, count, element, fixed, groupName, measured, moment, percent, period, show, table, whole } from './text.js';

const MOST_COLUMNS = 6;
const MOST_DEAD_LETTERS = 8;

const severity = psi => psi >= 0.25 ? 'bad' : '';
const absent = text => element('p', text, 'empty');

function whyNoQuality(state, group, version) {
  if (!version) {
    return 'No version is live.';
  }
  if (!group) {
    return state.to < state.now || version !== state.release?.version
      ? `Version ${version} has no figures in this range.`
      : `No figures for version ${version} yet. They come when a window with its events has closed.`;
  }
  const { labelled, labelAge } = group.latestQuality;
  const events = `${groupName(group)}: ${count(group.scored, 'event')}${group.span ? `, ${period(group.span)}` : ''}.`;
  if (state.hasNoLabel) {
    return `No label has arrived on ${state.labelsTopic}, so there is no quality. ${events}`;
  }
  if (labelled) {
    return `${events} None of the ${whole(labelled)} that count is positive (${ageName(labelAge)}), so there is no quality.`;
  }
  const waitEnds = group.span?.from + state.labelWait;
  return waitEnds > state.now ? `${events} No quality yet: the first wait ends ${moment(waitEnds)}.` : `${events} None has a label that counts.`;
}

export function drawTiles(state, group, version) {
  const quality = group?.latestQuality;
  if (!quality?.positives) {
    show('measured', '');
    show('tiles', absent(whyNoQuality(state, group, version)));
    return;
  }
  const early = () => quality.labelAge === 'final' ? [] : [element('em', 'early')];
  const tile = (title, value, note) => element('div', [element('span', title, 'soft'), element('b', [value, ...early()]), element('small', note, 'soft')]);
  show('measured', [`${groupName(group)}, ${group.role} `, element('small', `${period(quality.span)} · ${count(quality.labelled, 'event')}, ${whole(quality.positives)} positive · ${ageName(quality.labelAge)}`)]);
  show('tiles', [
    tile('Normalized entropy', fixed(quality.normalizedEntropy), "1 is always answering training's rate"),
    tile('AUC', fixed(quality.auc), '0.5 is guessing'),
    tile('Calibration', fixed(quality.calibration, 2), 'predicted over observed'),
    tile('Precision', fixed(quality.precision, 2), 'at its threshold'),
    tile('Recall', fixed(quality.recall, 2), 'at its threshold'),
  ]);
}

export function drawDrift(group, version) {
  const drift = group?.drift;
  const isKnown = drift && !drift.absent;
  show('drifted', isKnown ? `${groupName(group)}, ${count(drift.scored, 'event')}, ${period(drift.span)}` : '');
  if (!isKnown) {
    show('drift', absent(drift ? `${drift.absent}.` : version ? `No figures for version ${version} in this range.` : 'No version is live.'));
    return;
  }
  const row = (name, { drift: psi, cold, missing, unseen }) =>
    [name, cold ? element('span', 'cold', 'soft') : element('span', fixed(psi), severity(psi)), percent(missing), percent(unseen)];
  const cold = drift.columns.filter(column => column.cold).length;
  const notes = [
    drift.isScoreCold && `Cold: ${cold ? count(cold, 'history feature') : 'its history'} had not yet filled a window. That moves the score too, and is not drift.`,
    drift.columns.length === 0 && 'Drift of each column needs --with-features.',
  ];
  show('drift', [
    table(['Column', 'PSI', 'Missing', 'Unseen'], [
      ...drift.columns.slice(0, MOST_COLUMNS).map(column => row(element('bdi', column.column), column)),
      row(element('i', 'the score'), { drift: drift.score, cold: drift.isScoreCold }),
    ]),
    ...notes.filter(Boolean).map(text => element('p', text, 'soft')),
  ]);
}

export function drawVersions(state) {
  const row = group => {
    const dot = element('span', '', 'dot');
    dot.style.background = color(group, state.groups);
    const own = group.quality;
    const figures = measured(own);
    const labelled = own.span && period(own.span);
    const scored = group.span ? period(group.span) : '–';
    const origin = group.versions > 1 ? ` up to ${group.version}` : group.trees === group.version ? '' : ` learnt from ${group.trees}`;
    return [[dot, groupName(group), element('small', origin, 'soft')], group.role, [scored, ...(labelled && labelled !== scored ? [element('div', `labelled: ${labelled}`, 'soft')] : [])], whole(group.scored),
      own.labelled ? whole(own.labelled) : '–', own.labelled ? whole(own.positives) : '–',
      fixed(figures.normalizedEntropy), fixed(figures.auc), fixed(figures.calibration, 2), fixed(figures.precision, 2), fixed(figures.recall, 2)];
  };
  const heads = ['Version', 'Role', 'Period', 'Events', state.labelAge === 'final' ? 'Labelled' : 'Labelled early', 'Positives', 'NE', 'AUC', 'Calibration', 'Precision', 'Recall'];
  show('versions', state.groups.length === 0 ? absent('No window in this range has closed.') : [
    table(heads, state.groups.map(row)),
    ...(state.groupsLeftOut ? [element('p', `Not shown: ${count(state.groupsLeftOut, 'older version')}. Zoom into an earlier time.`, 'soft')] : []),
  ]);
}

export function drawDeadLetters({ deadLetters }) {
  show('dead', deadLetters.length === 0 ? absent('None.')
    : table(['Time', 'Reason', 'Event'], deadLetters.slice(0, MOST_DEAD_LETTERS).map(each => [moment(each.time), each.reason, element('code', each.value)])));
}
