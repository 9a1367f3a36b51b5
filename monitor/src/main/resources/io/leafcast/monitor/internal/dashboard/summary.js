// The four answers at the top of the page. They are about now, whatever range is chosen.
import { ageName, count, duration, element, fixed, measured, moment, period, short, show, table, whole } from './text.js';

const MARKS = { good: '✓', absent: '–', warning: '!', bad: '✕' };

const STRAYS = {
  duplicate: 'another label of the id stands', late: 'after the wait',
  orphan: 'no score has the id, or it took over twice the wait', unreadable: 'no id, or no known value',
};

const answer = (text, className = '') => element('p', text, `answer ${className}`);
const note = text => element('p', text, 'soft');

function live({ release, events, labelWait }) {
  if (!release) {
    return [answer('No version is live', 'soft'), note('Run: leafcast publish MODEL')];
  }
  const origin = release.trees === release.version ? '' : `, learnt from version ${release.trees}`;
  const trials = [
    release.canary && `Version ${release.canary} is a canary for ${release.canaryPercent}% of the events.`,
    release.shadow && `Version ${release.shadow} is a shadow.`,
  ];
  const rate = events.rate === null
    ? note(events.span ? `The rate of events is not known now. The last window ended ${moment(events.span.to)}.` : 'No window has closed yet.')
    : element('p', [element('b', `${short(events.rate)} events a second `), element('span', events.rate ? `all versions, ${period(events.span)}` : `since ${moment(events.span.from)}`, 'soft')]);
  return [
    answer(`Version ${release.version}`),
    note(`Since ${moment(release.liveSince)}${origin}.${labelWait === null ? '' : ` Labels wait ${duration(labelWait)}.`}`),
    ...trials.filter(Boolean).map(text => element('p', text)),
    rate,
  ];
}

function health(checks) {
  const worst = ['bad', 'warning'].find(state => checks.some(check => check.state === state));
  const names = checks.filter(check => check.state === worst).map(check => check.name.toLowerCase()).join(', ');
  const line = check => {
    const mark = element('span', MARKS[check.state], check.state);
    mark.role = 'img';
    mark.ariaLabel = check.state;
    return element('li', [mark, element('b', check.name), element('span', [check.text, element('small', check.span ? ` ${period(check.span)}` : '', 'soft')], check.state === 'good' ? '' : check.state)]);
  };
  const isAbsent = name => checks.some(check => check.name === name && check.state === 'absent');
  const idle = isAbsent('Monitor') ? 'Starting' : isAbsent('Scoring') && 'Nothing is scored yet';
  const verdict = worst ? answer(`${worst === 'bad' ? 'No' : 'Look at'}: ${names}`, worst) : idle ? answer(idle, 'soft') : answer('Yes', 'good');
  return [verdict, element('ul', checks.map(line), 'checks')];
}

function comparison({ role, version, live: liveVersion, ofLive, ofChallenger }, release) {
  const row = (name, quality) => {
    const figures = measured(quality);
    return [name, whole(quality.labelled), fixed(figures.auc), fixed(figures.precision, 2), fixed(figures.recall, 2)];
  };
  const events = role === 'canary' ? 'Each on its share of the events'
    : ofLive.labelled === ofChallenger.labelled ? 'Both on the same events'
    : release.canary ? "The shadow also on the canary's events" : 'Both on the same windows';
  return [
    table(['Version', 'Events', 'AUC', 'Precision', 'Recall'], [row(`${liveVersion}, live`, ofLive), row(`${version}, ${role}`, ofChallenger)]),
    note(`${events}, ${period(ofLive.span)}; ${ageName(ofLive.labelAge)}${ofLive.labelAge === 'final' ? '' : ', which decide nothing'}.`),
  ];
}

function trial(verdict, state) {
  const { role, version } = verdict;
  const words = { better: 'is better', worse: 'is worse' }[verdict.verdict];
  const waits = verdict.labelled + verdict.leftOut === 0 && verdict.firstWaitEnds > state.now;
  const why = state.hasNoLabel ? `No label has arrived on ${state.labelsTopic}.`
    : waits ? `No event of this trial has ended its wait. A verdict can come from ${moment(verdict.firstWaitEnds)}.`
    : verdict.evidence;
  return element('div', [
    answer(words ? `The ${role}, version ${version}, ${words}` : `Not yet known for the ${role}, version ${version}`, { better: 'good', worse: 'bad' }[verdict.verdict]),
    element('p', [element('span', `Against version ${verdict.live} since ${moment(verdict.start)}. `, 'soft'), why]),
    ...(verdict.ofLive ? comparison(verdict, state.release) : []),
  ], 'trial');
}

function changes(state) {
  const line = change => element('li', [
    element('span', moment(change.time), 'soft'),
    element('span', [change.time > state.now ? 'To come: ' : '', change.text, element('small', change.author ? [' by ', element('bdi', change.author)] : '', 'soft')]),
  ]);
  return state.changes.length ? element('ul', state.changes.map(line)) : note('Nothing has been published.');
}

export function drawSummary(state) {
  show('live', live(state));
  show('health', health(state.health));
  show('trials', state.verdicts.length
    ? state.verdicts.map(verdict => trial(verdict, state))
    : [answer('No trial runs', 'soft'), note('Start one with either of:'), ...['--canary 10', '--shadow'].map(flag => note(element('code', `leafcast publish MODEL ${flag}`)))]);
  show('changes', changes(state));
}

/** Nothing is known of the pipeline while the monitor is silent. */
export function drawSilence(text) {
  show('health', health([{ name: 'Monitor', state: 'bad', text }]));
}

export function drawNotes(state) {
  const own = state.groups.find(group => group.role === 'live')?.latestQuality;
  const strays = Object.entries(state.strayLabels).filter(([, number]) => number).map(([kind, number]) => `${whole(number)} ${kind} (${STRAYS[kind]})`);
  const outages = state.labelOutages;
  const notes = [
    state.labelAge !== 'final' && !state.hasNoLabel && `Early figures: only labels that came within ${state.labelAge} of their event count${state.labelWait === null ? '' : `, of a wait of ${duration(state.labelWait)}`}. Compare versions by them, but expect the levels to change.`,
    outages.length && !state.hasNoLabel && `No positive came for the events of ${period(outages.at(-1))}${outages.length > 1 ? ` and of ${count(outages.length - 1, 'earlier period')}` : ''}, although the scores expect many. They are left out of final quality, as an outage of the labels.`,
    state.unlabelled === 'skip' && own?.labelled >= 20 && own.labelled === own.positives && 'Every label is positive. If only positives are reported, run leafcast settings set --unlabelled negative.',
    state.unusualScores.leftOut && `${count(state.unusualScores.leftOut, 'score')} came after their wait, and are left out of quality. See --backfill-wait.`,
    state.unusualScores.retry && `Left out of quality as retries, since the monitor first ran: ${count(state.unusualScores.retry, 'event')}.`,
    strays.length && `Labels that did not count, since the monitor first ran: ${strays.join(', ')}.`,
  ];
  show('notes', notes.filter(Boolean).map(text => element('p', text, 'warning')));
}
