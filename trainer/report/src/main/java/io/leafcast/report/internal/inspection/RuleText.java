package io.leafcast.report.internal.inspection;

import io.leafcast.data.internal.settings.Parsers;
import io.leafcast.internal.messages.UserText;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.definition.Provenance;
import io.leafcast.model.internal.definition.Thresholds;
import io.leafcast.model.internal.definition.Transform;
import io.leafcast.model.internal.definition.Tree;
import io.leafcast.model.internal.values.Cells;
import io.leafcast.model.internal.values.Vocabulary;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Puts a model's slots, splits and leaves into words. */
public final class RuleText {
  private static final int VALUES_SHOWN = 8;
  private static final int LONGEST_NAME = 60;

  /**
   * One leaf.
   *
   * @param position its one-hot position
   * @param share of the training rows, or NaN where that is not known
   */
  public record Leaf(int position, int tree, int leaf, double weight, double share, String rule) {}

  private final ModelDefinition model;
  private final List<Column> columns;
  private final Map<Integer, String> names = new HashMap<>();

  public RuleText(ModelDefinition model) {
    this.model = model;
    columns = model.features().columns();
  }

  /** Passes each leaf to the consumer, in order of one-hot position. */
  public void leaves(Consumer<Leaf> each) {
    int[] offsets = model.forest().leafOffsets();
    double[] shares = model.provenance().leafShares();
    for (int index = 0; index < offsets.length; index++) {
      Tree tree = model.forest().trees().get(index);
      int own = index;
      walk(
          tree,
          (node, path) -> {
            if (tree.isLeaf(node)) {
              int position = offsets[own] + tree.leafNumber(node);
              double share =
                  position < shares.length ? shares[position] : tree.cover(node) / tree.cover(0);
              each.accept(
                  new Leaf(
                      position,
                      own,
                      tree.leafNumber(node),
                      model.linear().leafWeights()[position],
                      share,
                      rule(tree, path)));
            }
          });
    }
  }

  /** Writes every tree as nested if and else, one line at a time. */
  public void trees(Consumer<String> lines) {
    int[] offsets = model.forest().leafOffsets();
    for (int index = 0; index < offsets.length; index++) {
      Tree tree = model.forest().trees().get(index);
      int offset = offsets[index];
      lines.accept("Tree " + index);
      walk(
          tree,
          (node, path) -> {
            if (!path.isEmpty() && path.get(path.size() - 1) < 0) {
              lines.accept("  ".repeat(path.size()) + "else");
            }
            lines.accept(
                "  ".repeat(path.size() + 1)
                    + (tree.isLeaf(node)
                        ? String.format(
                            Locale.ROOT,
                            "leaf %d: weight %+.4f",
                            tree.leafNumber(node),
                            model.linear().leafWeights()[offset + tree.leafNumber(node)])
                        : "if " + condition(tree, node, true)));
          });
    }
  }

  /**
   * Visits the nodes in preorder. A path lists the splits above a node, with the bitwise complement
   * for a split where it goes right.
   */
  private static void walk(Tree tree, BiConsumer<Integer, List<Integer>> visit) {
    var path = new ArrayList<Integer>();
    for (int node = 0; node < tree.size(); node++) {
      visit.accept(node, path);
      if (!tree.isLeaf(node)) {
        path.add(node);
        continue;
      }
      while (!path.isEmpty() && path.get(path.size() - 1) < 0) {
        path.remove(path.size() - 1);
      }
      if (!path.isEmpty()) {
        path.set(path.size() - 1, ~path.get(path.size() - 1));
      }
    }
  }

  /** The conditions on a path, less those that a later one implies. */
  private String rule(Tree tree, List<Integer> path) {
    String rule =
        IntStream.range(0, path.size())
            .filter(
                i ->
                    path.subList(i + 1, path.size()).stream()
                        .noneMatch(later -> implies(tree, later, path.get(i))))
            .mapToObj(i -> condition(tree, split(path.get(i)), path.get(i) >= 0))
            .collect(Collectors.joining(" and "));
    return path.isEmpty() ? "always" : rule;
  }

  private static int split(int step) {
    return Math.max(step, ~step);
  }

  private boolean implies(Tree tree, int step, int otherStep) {
    int one = split(step);
    int other = split(otherStep);
    boolean left = step >= 0;
    boolean otherLeft = otherStep >= 0;
    if (tree.slot(one) != tree.slot(other)
        || (tree.missingLeft(one) == left
            && tree.missingLeft(other) != otherLeft
            && mayBeMissing(tree.slot(one)))) {
      return false;
    }
    if (tree.kind(one) == Tree.Kind.AT_MOST || tree.kind(other) == Tree.Kind.AT_MOST) {
      return tree.kind(one) == tree.kind(other)
          && left == otherLeft
          && left == (tree.threshold(one) < tree.threshold(other));
    }
    boolean otherLists = (tree.kind(other) == Tree.Kind.IN_SET) == otherLeft;
    return (tree.kind(one) == Tree.Kind.IN_SET) == left
        ? IntStream.of(tree.codes(one)).allMatch(code -> lists(tree, other, code) == otherLists)
        : !otherLists && IntStream.of(tree.codes(other)).allMatch(code -> lists(tree, one, code));
  }

  private static boolean lists(Tree tree, int split, int code) {
    return Arrays.binarySearch(tree.codes(split), code) >= 0;
  }

  private String condition(Tree tree, int split, boolean left) {
    int slot = tree.slot(split);
    boolean missing = tree.missingLeft(split) == left;
    String test;
    if (tree.kind(split) != Tree.Kind.AT_MOST) {
      List<String> values =
          Arrays.stream(tree.codes(split)).mapToObj(code -> value(slot, code)).toList();
      test =
          name(slot)
              + ((tree.kind(split) == Tree.Kind.IN_SET) == left ? " in {" : " not in {")
              + UserText.list(values, VALUES_SHOWN)
              + "}";
    } else if (tree.threshold(split) >= Float.MAX_VALUE) {
      return left && missing ? "always" : name(slot) + (left ? " is present" : " is missing");
    } else {
      test = name(slot) + comparison(tree.threshold(split), left);
    }
    return missing && mayBeMissing(slot)
        ? "("
            + test
            + " or "
            + (transform(slot) instanceof Transform.MissingBetween gap
                ? (gap.low() <= 0 && gap.high() >= 0 ? "0" : Parsers.plain(gap.low()))
                : "missing")
            + ")"
        : test;
  }

  /**
   * Formats a comparison. A threshold that was converted from XGBoost's less-than test on floats is
   * shown in that original form.
   */
  private static String comparison(double threshold, boolean left) {
    float limit = (float) Math.nextUp(threshold);
    if (limit > -Float.MAX_VALUE && Thresholds.fromFloatLessThan(limit) == threshold) {
      return (left ? " < " : " >= ") + digits(Float.toString(limit));
    }
    return (left ? " <= " : " > ") + digits(Double.toString(threshold));
  }

  private static String digits(String number) {
    String plain = Cells.category(Vocabulary.withoutExponent(number));
    return plain.length() > number.length() + 6 ? number : plain;
  }

  /** Rules leave out "or missing" for a column that no training row lacked. */
  private boolean mayBeMissing(int slot) {
    Transform transform = transform(slot);
    if (transform == null) {
      Provenance.Distribution seen = model.provenance().columns().get(columns.get(slot).name());
      return seen == null || seen.missingShare() > 0;
    }
    if (transform instanceof Transform.Lookup lookup) {
      return Double.isNaN(lookup.missingValue());
    }
    return transform instanceof Transform.MissingBetween
        || transform instanceof Transform.Ratio
        || (!(transform instanceof Transform.Cross)
            && IntStream.of(transform.inputs()).anyMatch(this::mayBeMissing));
  }

  private String name(int slot) {
    String name = names.get(slot);
    if (name == null) {
      name = describe(slot);
      names.put(slot, name);
    }
    return name;
  }

  private String describe(int slot) {
    Transform transform = transform(slot);
    if (transform == null) {
      return UserText.printable(columns.get(slot).name(), LONGEST_NAME);
    }
    if (transform instanceof Transform.Gate gate) {
      return name(gate.input());
    }
    if (transform instanceof Transform.Difference difference) {
      return name(difference.left())
          + (difference.factor() < 0 ? " + " : " - ")
          + Parsers.plain(Math.abs(difference.factor()))
          + " * "
          + name(difference.right());
    }
    String operator = transform instanceof Transform.Ratio ? " / " : " x ";
    String inputs =
        IntStream.of(transform.inputs()).mapToObj(this::name).collect(Collectors.joining(operator));
    if (transform instanceof Transform.Lookup lookup) {
      boolean counts =
          Arrays.stream(lookup.values()).allMatch(value -> value >= 1 && value == Math.rint(value));
      boolean rates = Arrays.stream(lookup.values()).allMatch(value -> value > 0 && value < 1);
      return (counts ? "count(" : rates ? "rate(" : "index(") + inputs + ")";
    }
    if (transform instanceof Transform.Indicator one) {
      return "[" + inputs + " = " + value(one.input(), one.code()) + "]";
    }
    return transform instanceof Transform.Scale
        ? "scaled(" + inputs + ")"
        : transform instanceof Transform.SignedLog ? "log(" + inputs + ")" : inputs;
  }

  private String value(int slot, int code) {
    Transform transform = transform(slot);
    if (transform == null) {
      return columns.get(slot) instanceof Column.Categorical each
          ? code < each.values().size() ? each.values().get(code) : "(unseen)"
          : "hash " + code;
    }
    if (transform instanceof Transform.Pool pool) {
      return code < pool.kept() ? value(pool.input(), code) : "(rare)";
    }
    if (transform instanceof Transform.Buckets buckets) {
      double[] edges = buckets.edges();
      if (edges.length == 0) {
        return "any number";
      }
      if (code > 0 && code < edges.length && edges[code - 1] == Math.nextDown(edges[code])) {
        return Parsers.plain(edges[code]);
      }
      return (code > 0 ? Parsers.plain(edges[code - 1]) : "")
          + ".."
          + (code < edges.length ? Parsers.plain(edges[code]) : "");
    }
    var cross = (Transform.Cross) transform;
    if (code == cross.keys().length) {
      return "(unseen)";
    }
    var parts = new ArrayDeque<String>();
    long key = cross.keys()[code];
    for (int i = cross.inputs().length - 1; i >= 0; key /= cross.radices()[i--]) {
      int digit = Math.floorMod(key, cross.radices()[i]);
      parts.push(digit == cross.radices()[i] - 1 ? "(missing)" : value(cross.inputs()[i], digit));
    }
    return String.join(" x ", parts);
  }

  private @Nullable Transform transform(int slot) {
    return slot < columns.size() ? null : model.features().transforms().get(slot - columns.size());
  }
}
