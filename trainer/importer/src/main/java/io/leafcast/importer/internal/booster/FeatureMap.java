package io.leafcast.importer.internal.booster;

import static java.util.Objects.requireNonNull;

import io.leafcast.LeafcastException;
import io.leafcast.importer.internal.files.SourceFile;
import io.leafcast.importer.internal.files.UnsupportedSourceException;
import io.leafcast.internal.messages.UserText;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.definition.Forest;
import io.leafcast.model.internal.definition.Tree;
import java.nio.file.Path;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** XGBoost's feature map: a line of index, name and type for each feature. */
final class FeatureMap {
  /**
   * XGBoost splits a line at any white space. This pattern keeps the spaces inside a name, as
   * tab-separated files need.
   */
  private static final Pattern LINE = Pattern.compile("(\\d{1,9})\\s+(.+?)\\s+(i|q|int|float|c)");

  private final List<String> names;
  private final BitSet flags;

  /** By column, the values that have an indicator, and the code of each. */
  private final Map<String, Map<String, Integer>> values = new HashMap<>();

  private final Map<String, ImportedFeature> columns = new HashMap<>();

  private FeatureMap(List<String> names, BitSet flags) {
    this.names = names;
    this.flags = flags;
    flags.stream()
        .filter(this::isIndicator)
        .forEach(
            index -> {
              Map<String, Integer> own =
                  values.computeIfAbsent(columnAndValue(index)[0], column -> new LinkedHashMap<>());
              own.put(columnAndValue(index)[1], own.size());
            });
  }

  static FeatureMap of(List<String> names) {
    if (new HashSet<>(names).size() < names.size()) {
      throw new UnsupportedSourceException(
          "has two features of one name; name them all with --feature-names");
    }
    return new FeatureMap(names, new BitSet());
  }

  static FeatureMap read(Path file, int features) {
    var names = new LinkedHashSet<String>();
    var flags = new BitSet();
    List<String> lines = SourceFile.textOf(file).lines().map(String::strip).toList();
    for (int line = 0; line < lines.size(); line++) {
      if (lines.get(line).isEmpty()) {
        continue;
      }
      Matcher parts = LINE.matcher(lines.get(line));
      if (!parts.matches()
          || Integer.parseInt(parts.group(1)) != names.size()
          || !names.add(parts.group(2))) {
        throw new LeafcastException(
            file
                + " line "
                + (line + 1)
                + ": "
                + UserText.quote(lines.get(line))
                + " is not the index "
                + names.size()
                + ", a new name, and one of the types i, q, int, float and c; mend the line");
      }
      flags.set(names.size() - 1, parts.group(3).equals("i"));
    }
    if (names.size() < features) {
      throw new LeafcastException(
          file
              + " names "
              + names.size()
              + " features, but the source has "
              + features
              + "; give the map that it was trained with");
    }
    var map = new FeatureMap(List.copyOf(names), flags);
    for (String name : map.values.keySet()) {
      if (names.contains(name)) {
        throw new LeafcastException(
            file
                + " has "
                + UserText.quote(name)
                + " both as a feature and as indicators; rename one");
      }
    }
    return map;
  }

  List<String> names() {
    return names;
  }

  boolean isFlag(int feature) {
    return flags.get(feature);
  }

  boolean isIndicator(int feature) {
    return flags.get(feature) && names.get(feature).indexOf('=') > 0;
  }

  boolean hasIndicators() {
    return !values.isEmpty();
  }

  /**
   * Whether unset indicators were 0 in training, and not missing. Only a booster that saw both 0
   * and 1 splits between them.
   */
  boolean indicatorsWereZero(Forest forest) {
    return forest.trees().stream()
        .anyMatch(
            tree ->
                tree.splits()
                    .anyMatch(
                        node ->
                            tree.kind(node) == Tree.Kind.AT_MOST
                                && isIndicator(tree.slot(node))
                                && tree.threshold(node) >= 0
                                && tree.threshold(node) < 1));
  }

  /**
   * Returns an indicator, which is 1 where its column has its value, and otherwise {@code unset}.
   */
  ImportedFeature indicator(int feature, FeatureGraph graph, double unset) {
    Map<String, Integer> own = requireNonNull(values.get(columnAndValue(feature)[0]));
    int wanted = requireNonNull(own.get(columnAndValue(feature)[1]));
    return columns
        .computeIfAbsent(
            columnAndValue(feature)[0],
            name ->
                graph.column(
                    new Column.Categorical(name, List.copyOf(own.keySet()), Column.Unseen.MISSING)))
        .withTable(code -> code == wanted ? 1 : unset);
  }

  private String[] columnAndValue(int feature) {
    return names.get(feature).split("=", 2);
  }
}
