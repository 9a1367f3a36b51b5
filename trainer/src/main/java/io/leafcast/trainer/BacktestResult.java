package io.leafcast.trainer;

import io.leafcast.model.internal.messages.JavaTerms;
import io.leafcast.report.EvaluationResult;
import io.leafcast.report.internal.evaluation.BacktestFigures;
import io.leafcast.report.internal.html.BacktestReport;
import java.time.Instant;
import java.util.List;

/** How each period of a backtest went. */
public final class BacktestResult {
  /**
   * One period.
   *
   * @param from its start
   * @param until its end, which is the next one's start
   * @param retrained the figures of the model that was trained just before it
   * @param neverRetrained those of the first period's model
   */
  public record Period(
      Instant from, Instant until, EvaluationResult retrained, EvaluationResult neverRetrained) {}

  private final BacktestFigures figures;

  BacktestResult(BacktestFigures figures) {
    this.figures = figures;
  }

  /** Returns the periods that have rows, in order. */
  public List<Period> periods() {
    return figures.periods().stream()
        .map(
            each ->
                new Period(
                    each.from(),
                    each.until(),
                    new EvaluationResult(each.retrained(), List.of()),
                    new EvaluationResult(each.frozen(), List.of())))
        .toList();
  }

  /** Returns what {@code leafcast backtest --json} prints. */
  public String toJson() {
    return figures.json().toString();
  }

  /** Returns a web page with a chart of each figure. */
  public String toHtml() {
    return new BacktestReport(figures).page();
  }

  @Override
  public String toString() {
    return JavaTerms.reworded(figures.text());
  }
}
