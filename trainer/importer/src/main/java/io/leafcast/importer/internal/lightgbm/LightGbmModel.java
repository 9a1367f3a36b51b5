package io.leafcast.importer.internal.lightgbm;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.leafcast.ProgressListener;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.importer.internal.booster.CategoryCodes;
import io.leafcast.importer.internal.booster.CategoryLists;
import io.leafcast.importer.internal.booster.ImportSettings;
import io.leafcast.importer.internal.booster.SourceBooster;
import io.leafcast.importer.internal.files.SourceJson;
import io.leafcast.importer.internal.files.UnsupportedSourceException;
import io.leafcast.internal.messages.UserText;
import io.leafcast.model.internal.definition.Forest;
import io.leafcast.schemas.internal.bytes.MalformedException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Reads LightGBM's text file: lines of KEY=VALUE for the model, then for each tree. */
public final class LightGbmModel {
  private static final Pattern CATEGORY_PARAMETER =
      Pattern.compile("\\[categorical_feature: ([\\d,]+)]");
  private static final String PANDAS = "pandas_categorical:";

  private final Map<String, String> head = new HashMap<>();
  private final List<Map<String, String>> trees = new ArrayList<>();
  private final Set<Integer> declaredCategories = new HashSet<>();
  private List<List<String>> pandasLists = List.of();
  private boolean ended;

  private LightGbmModel(String text) {
    text.lines().map(String::strip).forEach(this::take);
  }

  public static SourceBooster read(String text, Settings settings, ProgressListener listener) {
    return new LightGbmModel(text).booster(settings, listener);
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

  private SourceBooster booster(Settings settings, ProgressListener listener) {
    if (!ended) {
      throw new MalformedException("it ends within its trees");
    }
    if (!head.getOrDefault("num_class", "1").equals("1")) {
      throw UnsupportedSourceException.multiclass(head.getOrDefault("num_class", ""));
    }
    if (trees.stream().anyMatch(tree -> tree.getOrDefault("is_linear", "0").equals("1"))) {
      throw new UnsupportedSourceException(
          "has linear trees, whose leaves are formulas and not numbers; train it again without"
              + " linear_tree");
    }
    String[] objective = head.getOrDefault("objective", "custom").split(" ", -1);
    int rounds = SourceBooster.rounds(trees.size(), trees.size(), settings);
    double factor =
        Stream.of(objective)
                .filter(word -> word.startsWith("sigmoid:"))
                .mapToDouble(word -> Double.parseDouble(word.substring("sigmoid:".length())))
                .findAny()
                .orElse(1)
            / (head.containsKey("average_output") ? rounds : 1);
    int count =
        SourceBooster.Inputs.checked(
            Integer.parseInt(head.getOrDefault("max_feature_idx", "")) + 1);
    var forest =
        new Forest(
            0,
            trees.stream()
                .limit(rounds)
                .map(tree -> new LightGbmTree(tree, count).build(factor))
                .toList());
    return new SourceBooster(
        "LightGBM, file format " + UserText.printable(head.getOrDefault("version", "v1"), 10),
        forest,
        Set.of("binary", "cross_entropy", "xentropy").contains(objective[0]) ? null : objective[0],
        CategoryCodes.TRUNCATED,
        inputs(count, settings, listener),
        LightGbmTree::view);
  }

  private SourceBooster.Inputs inputs(int count, Settings settings, ProgressListener listener) {
    String[] names = head.getOrDefault("feature_names", "").split(" ", -1);
    String[] ranges = head.getOrDefault("feature_infos", "").split(" ", -1);
    if (names.length != count || ranges.length != count) {
      throw new MalformedException("it does not describe each of its " + count + " features");
    }
    // A number has a range in brackets, a category lists its codes, and an unused feature has none.
    List<Integer> categories =
        IntStream.range(0, count)
            .filter(i -> declaredCategories.contains(i) || !ranges[i].matches("\\[.*|none"))
            .boxed()
            .toList();
    List<Integer> listed =
        pandasLists.size() <= categories.size()
            ? categories
            : IntStream.range(0, count)
                .filter(i -> categories.contains(i) || ranges[i].equals("none"))
                .boxed()
                .toList();
    boolean matched = listed.size() == pandasLists.size();
    if (!matched && !pandasLists.isEmpty() && !CategoryLists.areGiven(settings)) {
      throw new UnsupportedSourceException(
          "has "
              + pandasLists.size()
              + " lists in pandas_categorical for "
              + categories.size()
              + " categorical features, and does not say which is whose; pass them by name with"
              + " --categories FILE");
    }
    List<SourceBooster.Feature> features =
        IntStream.range(0, count)
            .mapToObj(
                i ->
                    new SourceBooster.Feature(
                        names[i],
                        categories.contains(i),
                        ranges[i].matches("\\[0:1]|none"),
                        matched && listed.contains(i)
                            ? pandasLists.get(listed.indexOf(i))
                            : List.of()))
            .toList();
    boolean named = IntStream.range(0, count).anyMatch(i -> !names[i].equals("Column_" + i));
    if (named
        && !settings.has(ImportSettings.NAMES)
        && Stream.of(names).anyMatch(name -> name.contains("_"))) {
      listener.note(
          "LightGBM writes a space in a name as _; if your fields have spaces, pass"
              + " --feature-names");
    }
    return new SourceBooster.Inputs(features, named, true, 0);
  }
}
