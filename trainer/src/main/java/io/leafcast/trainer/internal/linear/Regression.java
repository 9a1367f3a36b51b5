package io.leafcast.trainer.internal.linear;

import io.leafcast.data.internal.settings.Settings;
import io.leafcast.model.internal.definition.LinearLayer;
import io.leafcast.model.internal.definition.Term;
import io.leafcast.trainer.internal.examples.Examples;
import io.leafcast.trainer.internal.features.LinearInput;
import io.leafcast.trainer.internal.features.TargetEncoding;
import io.leafcast.trainer.internal.solver.Lbfgs;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;

/**
 * The logistic regression without trees, fitted on some rows.
 *
 * @param coefficients in the order of {@link DesignMatrix}
 */
public record Regression(List<LinearInput> inputs, double[] coefficients) {

  /** Fits it, from the coefficients of a similar fit if there are any. */
  public static Regression fit(
      Examples rows,
      LinearBaseline baseline,
      Settings settings,
      double[] start,
      Lbfgs.Limits limits) {
    DesignMatrix design = DesignMatrix.of(rows, baseline.plan(), settings);
    double[] coefficients = design.fit(baseline.penalties(), start, limits);
    design.release();
    return new Regression(baseline.plan().linear(), coefficients);
  }

  public LinearLayer layer() {
    return layer(coefficients);
  }

  /**
   * Converts coefficients to a layer. Those between the inputs' and the bias are the leaves'. An
   * input whose coefficients are all 0 gets no term.
   */
  LinearLayer layer(double[] all) {
    var terms = new ArrayList<Term>();
    double bias = all[all.length - 1];
    int first = 0;
    for (LinearInput input : inputs) {
      double[] own = Arrays.copyOfRange(all, first, first + input.width());
      bias +=
          Arrays.stream(own).anyMatch(coefficient -> coefficient != 0)
              ? input.addTerms(own, terms)
              : 0;
      first += own.length;
    }
    return new LinearLayer(bias, Arrays.copyOfRange(all, first, all.length - 1), terms);
  }

  /** Returns only the terms of the wide categories, which trees see through encodings alone. */
  public LinearLayer wideTerms() {
    return layer(scaled(0, 1));
  }

  /** Returns the coefficients times a factor, plus those of the wide categories times another. */
  double[] scaled(double factor, double wideFactor) {
    double[] scaled = DoubleStream.of(coefficients).map(each -> factor * each).toArray();
    int first = 0;
    for (LinearInput input : inputs) {
      if (input instanceof LinearInput.Codes codes
          && codes.cardinality() - 1 > TargetEncoding.MAX_VALUES_FOR_TREES) {
        for (int i = first; i < first + input.width(); i++) {
          scaled[i] += wideFactor * coefficients[i];
        }
      }
      first += input.width();
    }
    return scaled;
  }
}
