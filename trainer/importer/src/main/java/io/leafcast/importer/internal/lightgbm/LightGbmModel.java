package io.leafcast.importer.internal.lightgbm;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.leafcast.ProgressListener;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.importer.internal.booster.CategoryCodes;
import io.leafcast.importer.internal.booster.ImportSettings;
import io.leafcast.importer.internal.booster.SourceBooster;
import io.leafcast.importer.internal.booster.UnnamedLists;
import io.leafcast.importer.internal.files.SourceJson;
import io.leafcast.importer.internal.files.UnsupportedSourceException;
import io.leafcast.internal.messages.UserText;
import io.leafcast.model.internal.definition.Forest;
import io.leafcast.model.internal.definition.Tree;
import io.leafcast.schemas.internal.bytes.MalformedException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Reads LightGBM's text file: lines of KEY=VALUE for the model, then for each tree. */
public final class LightGbmModel {
  private static final Pattern CATEGORY_PARAMETER =
      Pattern.compile("\\[categorical_feature: ([\\d,]+)]");
  private static final Set<String> CLASSIFIERS =
      Set.of("binary", "cross_entropy", "xentropy", "multiclass", "multiclassova");
  private static final String PANDAS = "pandas_categorical:";

  private final Map<String, String> head = new HashMap<>();
  private final List<Map<String, String>> trees = new ArrayList<>();
  private final Set<Integer> declaredCategories = new HashSet<>();
  private List<List<String>> pandasLists = List.of();
  private boolean ended;

  private LightGbmModel(String text) {
    text.lines().map(String::strip).forEach(this::take);
  }

  /** Reads a source that predicts with no more than so many rounds. */
  public static SourceBooster read(
      String text, int mostRounds, Settings settings, ProgressListener listener) {
    settings.refuse(List.of(ImportSettings.PARALLEL_TREES), "applies only to XGBoost");
    return new LightGbmModel(text).booster(mostRounds, settings, listener);
  }

  private void take(String line) {
    Matcher declared = CATEGORY_PARAMETER.matcher(line);
    if (line.startsWith(PANDAS)) {
      pandasLists =
          SourceJson.list(
              SourceJson.parse(line.substring(PANDAS.length()).getBytes(UTF_8)),
              list -> SourceJson.list(list, SourceJson::category));
    } else if (ended && declared.matches()) {
      Stream.of(declared.group(1).split(","))
          .map(Integer::valueOf)
          .forEach(declaredCategories::add);
    } else if (line.equals("end of trees") || line.matches("feature[ _]importances:")) {
      ended = true;
    } else if (!ended && line.startsWith("Tree=")) {
      trees.add(new HashMap<>());
    } else if (!ended) {
      String[] keyAndValue = line.split("=", 2);
      (trees.isEmpty() ? head : trees.get(trees.size() - 1))
          .put(keyAndValue[0], keyAndValue.length == 2 ? keyAndValue[1] : "");
    }
  }

  private SourceBooster booster(int mostRounds, Settings settings, ProgressListener listener) {
    if (!ended) {
      throw new MalformedException("it ends within its trees");
    }
    if (trees.stream().anyMatch(tree -> tree.getOrDefault("is_linear", "0").equals("1"))) {
      throw new UnsupportedSourceException(
          "has linear trees, whose leaves are formulas and not numbers; train it again without"
              + " linear_tree");
    }
    List<String> objective = List.of(head.getOrDefault("objective", "custom").split(" ", -1));
    int all = trees.size() / classes();
    int rounds = SourceBooster.rounds(all, Math.min(all, mostRounds), settings);
    if (rounds < all && !settings.has(ImportSettings.ROUNDS)) {
      listener.note(
          "The source predicts with "
              + rounds
              + " of its "
              + all
              + " rounds, so those are kept; --source-rounds "
              + all
              + " keeps all");
    }
    int count =
        SourceBooster.Inputs.checked(
            Integer.parseInt(head.getOrDefault("max_feature_idx", "")) + 1);
    List<LightGbmTree> parsed = trees.stream().map(tree -> new LightGbmTree(tree, count)).toList();
    List<FeatureRange> seen = ranges(parsed, count);
    Forest forest = forest(parsed, objective, rounds, seen, settings);
    return new SourceBooster(
        "LightGBM, file format " + UserText.printable(head.getOrDefault("version", "v1"), 10),
        forest,
        CLASSIFIERS.contains(objective.get(0)) || ImportSettings.declaresLogOdds(settings)
            ? null
            : objective.get(0),
        CategoryCodes.TRUNCATED,
        inputs(seen, settings, listener),
        LightGbmTree::view);
  }

  /** The count of raw scores, each of which has one tree in a round. */
  private int classes() {
    String count = head.getOrDefault("num_class", "1");
    if (!count.matches("[12]")) {
      throw UnsupportedSourceException.multiclass(count);
    }
    int classes = Integer.parseInt(count);
    if (trees.size() % classes != 0) {
      throw new MalformedException("its last round lacks a tree");
    }
    return classes;
  }

  /**
   * Returns the trees whose margin is the log-odds of class 1. Under a softmax of two classes, that
   * is its raw score less that of class 0. One-versus-all gives each class a sigmoid of its own, so
   * the trees of class 0 play no part.
   */
  private Forest forest(
      List<LightGbmTree> parsed,
      List<String> objective,
      int rounds,
      List<FeatureRange> seen,
      Settings settings) {
    double slope =
        objective.stream()
            .filter(word -> word.startsWith("sigmoid:"))
            .mapToDouble(word -> Double.parseDouble(word.substring("sigmoid:".length())))
            .findAny()
            .orElse(1);
    double factor = slope / (head.containsKey("average_output") ? rounds : 1);
    int classes = classes();
    var kept = new ArrayList<Tree>();
    for (int tree = 0; tree < rounds * classes; tree++) {
      boolean positive = tree % classes == classes - 1;
      if (positive || !objective.get(0).equals("multiclassova")) {
        kept.add(parsed.get(tree).build(positive ? factor : -factor, seen));
      }
    }
    return new Forest(
        settings.find(ImportSettings.BASE_MARGIN).map(start -> slope * start).orElse(0.0), kept);
  }

  private List<FeatureRange> ranges(List<LightGbmTree> parsed, int count) {
    String[] infos = ofEachFeature("feature_infos", count);
    List<DoubleStream.Builder> thresholds =
        Stream.generate(DoubleStream::builder).limit(count).toList();
    parsed.forEach(tree -> tree.addThresholds(thresholds));
    return IntStream.range(0, count)
        .mapToObj(
            i ->
                FeatureRange.parse(
                    infos[i], declaredCategories.contains(i), thresholds.get(i).build().toArray()))
        .toList();
  }

  private String[] ofEachFeature(String key, int count) {
    String[] entries = head.getOrDefault(key, "").split(" ", -1);
    if (entries.length != count) {
      throw new MalformedException("it does not describe each of its " + count + " features");
    }
    return entries;
  }

  private SourceBooster.Inputs inputs(
      List<FeatureRange> seen, Settings settings, ProgressListener listener) {
    int count = seen.size();
    String[] names = ofEachFeature("feature_names", count);
    String[] ranges = ofEachFeature("feature_infos", count);
    List<SourceBooster.Feature> features =
        IntStream.range(0, count)
            .mapToObj(
                i ->
                    new SourceBooster.Feature(
                        names[i],
                        seen.get(i).isCategory(),
                        ranges[i].matches("\\[0:1]|none"),
                        List.of()))
            .toList();
    boolean named = IntStream.range(0, count).anyMatch(i -> !names[i].equals("Column_" + i));
    if (named
        && !settings.has(ImportSettings.NAMES)
        && Stream.of(names).anyMatch(name -> name.contains("_"))) {
      listener.note(
          "LightGBM writes a space in a name as _; if your fields have spaces, pass"
              + " --feature-names");
    }
    return new SourceBooster.Inputs(
        features,
        named,
        true,
        0,
        pandasLists.isEmpty()
            ? UnnamedLists.NONE
            : (columns, given) ->
                new PandasCategories(pandasLists, seen, columns, given).named(settings));
  }
}
