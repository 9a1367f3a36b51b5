package io.leafcast.trainer.internal.solver;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** L-BFGS for a smooth convex function, and OWL-QN where an L1 penalty is added to it. */
public final class Lbfgs {
  private static final int MEMORY = 10;
  private static final int MOST_HALVINGS = 40;
  private static final int CALM_STEPS = 3;
  private static final double SUFFICIENT_DECREASE = 1e-4;

  /** It stops once three steps in a row each gain less than {@code tolerance} of the value. */
  public record Limits(int iterations, double tolerance) {}

  interface Smooth {
    /** The value. Its gradient is written over {@code gradient}. */
    double evaluate(double[] point, double[] gradient);
  }

  private record Position(double[] point, double[] gradient, double value) {}

  /** A step, how the gradient changed over it, and the product of the two. */
  private record Step(double[] move, double[] change, double curvature) {}

  private final Smooth function;
  private final double[] l1;
  private final List<Step> history = new ArrayList<>();

  private Lbfgs(Smooth function, double[] l1) {
    this.function = function;
    this.l1 = l1;
  }

  static double[] minimize(Smooth function, double[] l1, double[] start, Limits limits) {
    var search = new Lbfgs(function, l1);
    Position here = search.at(start);
    int calm = 0;
    for (int iteration = 0; iteration < limits.iterations() && calm < CALM_STEPS; iteration++) {
      Position next = search.descend(here);
      calm = here.value() - next.value() <= limits.tolerance() * next.value() ? calm + 1 : 0;
      search.remember(here, next);
      here = next;
    }
    return here.point();
  }

  private Position at(double[] point) {
    var gradient = new double[point.length];
    double value = function.evaluate(point, gradient);
    for (int i = 0; i < point.length; i++) {
      value += l1[i] * Math.abs(point[i]);
    }
    return new Position(point, gradient, value);
  }

  /** A lower position, or the same one where none is found. */
  private Position descend(Position here) {
    double[] slope = slope(here);
    double[] direction = direction(slope);
    double[] from = here.point();
    double length = 1;
    for (int halvings = 0; halvings < MOST_HALVINGS; halvings++, length /= 2) {
      var point = new double[from.length];
      double expected = 0;
      for (int i = 0; i < point.length; i++) {
        double moved = from[i] + length * direction[i];
        // A coordinate under L1 stops at zero, and leaves zero only downhill.
        double side = from[i] != 0 ? from[i] : -slope[i];
        point[i] = l1[i] > 0 && moved * side <= 0 ? 0 : moved;
        expected += slope[i] * (point[i] - from[i]);
      }
      if (expected <= 0) {
        Position next = at(point);
        if (next.value() <= here.value() + SUFFICIENT_DECREASE * expected) {
          return next;
        }
      }
    }
    history.clear();
    return here;
  }

  /** The gradient with the L1 penalty; at a kink, that of the side that goes down, or 0. */
  private double[] slope(Position here) {
    var slope = new double[l1.length];
    for (int i = 0; i < slope.length; i++) {
      double gradient = here.gradient()[i];
      slope[i] =
          here.point()[i] != 0
              ? gradient + Math.copySign(l1[i], here.point()[i])
              : Math.copySign(Math.max(0, Math.abs(gradient) - l1[i]), gradient);
    }
    return slope;
  }

  /** The two-loop recursion: minus the slope, times the inverse Hessian that history suggests. */
  private double[] direction(double[] slope) {
    var direction = new double[slope.length];
    addTo(direction, -1, slope);
    var shares = new double[history.size()];
    for (int i = shares.length - 1; i >= 0; i--) {
      Step step = history.get(i);
      shares[i] = dot(step.move(), direction) / step.curvature();
      addTo(direction, -shares[i], step.change());
    }
    if (shares.length > 0) {
      Step last = history.get(shares.length - 1);
      double scale = last.curvature() / dot(last.change(), last.change());
      Arrays.setAll(direction, i -> direction[i] * scale);
    }
    for (int i = 0; i < shares.length; i++) {
      Step step = history.get(i);
      addTo(direction, shares[i] - dot(step.change(), direction) / step.curvature(), step.move());
    }
    return direction;
  }

  private void remember(Position from, Position to) {
    double[] move = to.point().clone();
    double[] change = to.gradient().clone();
    addTo(move, -1, from.point());
    addTo(change, -1, from.gradient());
    for (int i = 0; i < move.length; i++) {
      // A coordinate that L1 holds at zero is no part of the problem that the steps describe.
      change[i] = l1[i] > 0 && move[i] == 0 ? 0 : change[i];
    }
    double curvature = dot(move, change);
    if (curvature > 0) {
      history.add(new Step(move, change, curvature));
      if (history.size() > MEMORY) {
        history.remove(0);
      }
    }
  }

  private static double dot(double[] one, double[] other) {
    double sum = 0;
    for (int i = 0; i < one.length; i++) {
      sum += one[i] * other[i];
    }
    return sum;
  }

  private static void addTo(double[] sum, double factor, double[] values) {
    for (int i = 0; i < sum.length; i++) {
      sum[i] += factor * values[i];
    }
  }
}
