package io.leafcast.report.internal.evaluation;

import io.leafcast.WrongCallException;
import io.leafcast.data.internal.settings.Setting;
import io.leafcast.data.internal.settings.SettingGroup;

/** How a threshold is chosen, in training and for a saved model. */
public final class ThresholdSettings {
  public static final Setting<ThresholdGoal> THRESHOLD =
      Setting.of(
              "threshold",
              "X",
              ThresholdGoal::parse,
              "A probability above it is a positive prediction. It is chosen for a goal such as"
                  + " precision=0.9, recall=0.8, alerts=0.01, alerts=50/day, or cost=5 for the"
                  + " least total of reviews at 5 each and missed losses.")
          .byDefault(0.5);
  public static final Setting<String> LOSS_COLUMN =
      Setting.column(
          "loss-column",
          "The money that a positive row loses unless it raises an alert, such as its amount.");
  static final Setting<String> TIME_COLUMN =
      Setting.column("time-column", "The rows' times, for alerts a day. Default: the model's own.");
  public static final SettingGroup FOR_EVALUATING =
      SettingGroup.of("Thresholds", THRESHOLD, LOSS_COLUMN, TIME_COLUMN);

  private ThresholdSettings() {}

  public static void requireLosses(ThresholdGoal goal, boolean hasLosses) {
    if (goal.kind() == ThresholdGoal.Kind.COST && !hasLosses) {
      throw new WrongCallException(
          "--threshold with a cost needs to know what a missed positive loses; pass --loss-column"
              + " amount");
    }
  }
}
