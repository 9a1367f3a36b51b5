package io.leafcast.monitor.internal.windows;

import io.leafcast.monitor.internal.context.JoinRules;
import io.leafcast.monitor.internal.context.LabelAges;
import io.leafcast.monitor.internal.context.MonitorCounts;
import io.leafcast.monitor.internal.state.Message;
import io.leafcast.monitor.internal.state.WindowSummary;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Warns, once in a run for each kind, where the labels do not suit the monitor's settings. */
final class LabelWarnings {
  private static final Logger LOG = LoggerFactory.getLogger(LabelWarnings.class);
  private static final int ENOUGH_LABELS = 20;

  private final JoinRules rules;
  private final Set<String> given = new HashSet<>();
  private final Map<String, Long> counts = new HashMap<>();
  private final double[] labelled = new double[LabelAges.COUNT];
  private final double[] positives = new double[LabelAges.COUNT];

  LabelWarnings(JoinRules rules) {
    this.rules = rules;
  }

  void measured(Message.Part window) {
    int moment = window.moment() == LabelAges.COUNTS ? LabelAges.FINAL : window.moment();
    labelled[moment] += window.summary().totals()[WindowSummary.LABELLED];
    positives[moment] += window.summary().totals()[WindowSummary.POSITIVES];
    if (!rules.unlabelledAreNegative()
        && labelled[moment] >= ENOUGH_LABELS
        && positives[moment] == labelled[moment]) {
      once(
          "positive",
          "Every label so far is positive, so the examples have no negatives. If only positives are"
              + " reported, as clicks and chargebacks are, use --unlabelled negative.");
    }
  }

  void noted(String kind, long more) {
    long count = counts.merge(kind, more, Long::sum);
    if (kind.equals(MonitorCounts.LEFT_OUT)) {
      once(
          kind,
          "Scores came when their --label-wait was over or nearly so, as in a backfill. They are"
              + " counted, but make no examples, since their labels may be missing. To join old"
              + " events with old labels, start the monitor with --backfill-wait 1h and send both"
              + " again.");
    } else if (kind.equals(MonitorCounts.REPEATED_ID)) {
      once(
          kind, "Different events have one id, and each of them gets its label. Check --id-field.");
    } else if (kind.equals(MonitorCounts.UNREADABLE)) {
      once(
          kind,
          "A label cannot be read. It needs an id, and 1 or 0, a yes or a no, or one of the model's"
              + " own two values. An event that has only such labels makes no example.");
    } else if (kind.equals(MonitorCounts.LATE) && count >= ENOUGH_LABELS) {
      once(
          kind,
          "Labels come after the wait, and do not count. If that is usual, raise --label-wait.");
    } else if (kind.equals(MonitorCounts.DUPLICATE) && !rules.latestLabelStands()) {
      once(
          kind,
          "An id has a second label, and its first stands. If labels are corrected, use"
              + " --second-label replace.");
    }
  }

  private void once(String kind, String warning) {
    if (given.add(kind)) {
      LOG.warn("{}", warning);
    }
  }
}
