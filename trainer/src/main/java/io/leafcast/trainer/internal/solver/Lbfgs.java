package io.leafcast.trainer.internal.solver;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** L-BFGS for a smooth convex function, and OWL-QN where an L1 penalty is added to it. */
public final class Lbfgs {
  private static final int MEMORY = 10;
  private static final int MOST_HALVINGS = 40;
  private static final int MAX_STALLED_STEPS = 3;
  private static final double SUFFICIENT_DECREASE = 1e-4;

  /**
   * When to stop: after the given iterations, or once three steps in a row each improve the value
   * by less than {@code tolerance} times that value.
   */
  public record Limits(int iterations, double tolerance) {
    /** Enough to compare one model with another. */
    public static final Limits ROUGH = new Limits(50, 5e-5);
  }

  interface Smooth {
    /** Returns the value at the point, and writes the gradient into {@code gradient}. */
    double evaluate(double[] point, double[] gradient);
  }

  private record Position(double[] point, double[] gradient, double value) {}

  /** A step, the change of the gradient over it, and the dot product of the two. */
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
    int stalledSteps = 0;
    for (int iteration = 0;
        iteration < limits.iterations() && stalledSteps < MAX_STALLED_STEPS;
        iteration++) {
      Position next = search.descend(here);
      stalledSteps =
          here.value() - next.value() <= limits.tolerance() * next.value() ? stalledSteps + 1 : 0;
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

  /**
   * Takes one step with a backtracking line search. Returns the same position if it finds no lower
   * one.
   */
  private Position descend(Position here) {
    double[] pseudoGradient = pseudoGradient(here);
    double[] direction = direction(pseudoGradient);
    double[] from = here.point();
    double length = 1;
    for (int halvings = 0; halvings < MOST_HALVINGS; halvings++, length /= 2) {
      var point = new double[from.length];
      double expected = 0;
      for (int i = 0; i < point.length; i++) {
        double moved = from[i] + length * direction[i];
        // A coordinate under L1 stops at zero, and leaves zero only downhill.
        double side = from[i] != 0 ? from[i] : -pseudoGradient[i];
        point[i] = l1[i] > 0 && moved * side <= 0 ? 0 : moved;
        expected += pseudoGradient[i] * (point[i] - from[i]);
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

  /**
   * Returns OWL-QN's pseudo-gradient, which includes the L1 penalty. For a coordinate at zero, it
   * is the derivative on the side that goes downhill, or 0 if neither does.
   */
  private double[] pseudoGradient(Position here) {
    var pseudoGradient = new double[l1.length];
    for (int i = 0; i < pseudoGradient.length; i++) {
      double gradient = here.gradient()[i];
      pseudoGradient[i] =
          here.point()[i] != 0
              ? gradient + Math.copySign(l1[i], here.point()[i])
              : Math.copySign(Math.max(0, Math.abs(gradient) - l1[i]), gradient);
    }
    return pseudoGradient;
  }

  /**
   * Returns the search direction by the two-loop recursion: the negated pseudo-gradient, times the
   * inverse Hessian that the history approximates.
   */
  private double[] direction(double[] pseudoGradient) {
    var direction = new double[pseudoGradient.length];
    addTo(direction, -1, pseudoGradient);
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
      // A coordinate that L1 holds at zero is left out of the curvature estimate.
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
