package io.leafcast.trainer.internal.training;

import io.leafcast.data.internal.settings.Settings;
import io.leafcast.model.internal.quality.ModelVariant;
import io.leafcast.model.internal.quality.QualityAccumulator;
import io.leafcast.report.internal.evaluation.ThresholdGoal;
import io.leafcast.trainer.internal.dataset.Dataset;
import io.leafcast.trainer.internal.ensemble.Ensemble;
import io.leafcast.trainer.internal.examples.Example;
import io.leafcast.trainer.internal.examples.Examples;
import io.leafcast.trainer.internal.linear.Blend;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Chooses a model's threshold on rows that other models scored without having seen them. */
final class ThresholdChoice {
  /** Rows, and their scores from a model that was not fitted on them. */
  private record Scored(Examples rows, QualityAccumulator scores) {
    static Scored by(FittedModel model, Examples rows) {
      return new Scored(rows, model.measure(ModelVariant.COMBINED, rows, model.negativeRate()));
    }
  }

  private final Dataset data;
  final ThresholdGoal goal;
  private final List<Scored> folds;

  ThresholdChoice(
      Dataset data, Ensemble ensemble, Blend blend, ThresholdGoal goal, Settings settings) {
    this.data = data;
    this.goal = goal;
    folds =
        IntStream.range(0, goal.isGoal() ? ensemble.foldCount() : 0)
            .mapToObj(
                fold ->
                    Scored.by(
                        FittedModel.of(ensemble.ofFold(fold), blend, settings),
                        data.folds().get(fold).validation()))
            .toList();
  }

  ThresholdGoal.Chosen ofMeasured(FittedModel measured) {
    return choose(measured, folds);
  }

  /**
   * The model that has the newest rows too is one step further in time, and so are the periods that
   * choose its threshold: the test rows take the place of the oldest.
   */
  ThresholdGoal.Chosen ofSaved(FittedModel saved, FittedModel measured) {
    if (!goal.isGoal() || !data.savesNewerRows()) {
      return choose(saved, folds);
    }
    Examples newest = data.saved().rows().where(row -> row.foldPosition() == Example.TEST);
    var periods = new ArrayList<>(folds.subList(0, Math.max(1, folds.size() - 1)));
    if (newest.rows() > 0) {
      periods.add(Scored.by(measured, newest));
    }
    return choose(saved, periods);
  }

  private ThresholdGoal.Chosen choose(FittedModel model, List<Scored> parts) {
    return goal.isGoal()
        ? goal.choose(
            joined(parts, Scored::scores),
            joined(parts, part -> model.measureFitted(part.rows())),
            data.timeline() != null)
        : new ThresholdGoal.Chosen(goal.value(), List.of(), false);
  }

  private static QualityAccumulator joined(
      List<Scored> parts, Function<Scored, QualityAccumulator> scores) {
    return parts.stream().map(scores).reduce(new QualityAccumulator(), QualityAccumulator::merge);
  }
}
