package io.leafcast.trainer.internal.dataset;

import static java.util.Objects.requireNonNull;

import io.leafcast.WrongCallException;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.importer.internal.booster.ImportSettings;
import io.leafcast.internal.messages.UserText;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.definition.Features;
import io.leafcast.model.internal.expression.Formula;
import io.leafcast.report.internal.evaluation.RowHashes;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * XGBoost's constraints, as facts about columns. The user names a column, or gives its position
 * among the model's inputs. The trees' own inputs are in another order and differ from forest to
 * forest, and the linear layer must obey too.
 *
 * @param monotone 1 for each column with which the probability never falls, and -1 for never rises
 * @param interactions the sets of columns that may share a path in a tree; empty for no limit
 */
public record Constraints(Map<String, Integer> monotone, List<Set<String>> interactions) {
  private static final String MONOTONE = "monotone_constraints";
  private static final String INTERACTION = "interaction_constraints";
  private static final Pattern DIRECTION = Pattern.compile("(?:(.+):)?\\s*([+-]?[01])");
  private static final Pattern INNER_LIST = Pattern.compile("\\[([^\\[\\]]*)]");

  static Constraints of(
      List<String> inputs, Features features, List<Formula> formulas, Settings settings) {
    var monotone = new LinkedHashMap<String, Integer>();
    List<String> items = items(parameter(settings, MONOTONE).replaceAll("^[(\\[{]|[)\\]}]$", ""));
    for (int position = 0; position < items.size(); position++) {
      Matcher item = DIRECTION.matcher(items.get(position));
      if (!item.matches()) {
        throw refusal(MONOTONE, "give 1, 0 or -1 for each column, as in amount:1,age:-1");
      }
      String name =
          column(inputs, features, MONOTONE, Objects.toString(item.group(1), "" + position));
      if (Integer.parseInt(item.group(2)) != 0) {
        requireNumber(features, name);
        monotone.put(name, Integer.valueOf(item.group(2)));
      }
    }
    for (Map.Entry<String, String> wish : settings.all(FeatureSettings.MONOTONE)) {
      String name =
          features.columns().stream()
              .map(Column::name)
              .filter(wish.getKey()::equalsIgnoreCase)
              .findFirst()
              .orElseThrow(
                  () ->
                      notMonotone(
                          "the model has no input %s; name one of %s"
                              .formatted(UserText.quote(wish.getKey()), UserText.list(inputs))));
      requireNumber(features, name);
      int direction = wish.getValue().equals("up") ? 1 : -1;
      if (monotone.merge(name, direction, (one, other) -> one.equals(other) ? one : 0) == 0) {
        throw notMonotone(name + " is to go both up and down; leave one out");
      }
    }
    requireKeepable(monotone, features, formulas, settings);
    String lists = parameter(settings, INTERACTION);
    List<Set<String>> interactions =
        INNER_LIST
            .matcher(lists)
            .results()
            .map(
                list ->
                    items(list.group(1)).stream()
                        .map(item -> column(inputs, features, INTERACTION, item))
                        .collect(Collectors.toSet()))
            .filter(columns -> !columns.isEmpty())
            .toList();
    if (interactions.isEmpty() && !lists.matches("[\\[\\]\\s]*")) {
      throw refusal(INTERACTION, "give lists of columns, as in [[amount,age],[country]]");
    }
    return new Constraints(monotone, interactions);
  }

  public boolean isEmpty() {
    return monotone.isEmpty() && interactions.isEmpty();
  }

  public Optional<String> describe() {
    return monotone.isEmpty()
        ? Optional.empty()
        : Optional.of(
            monotone.entrySet().stream()
                .map(
                    each ->
                        (each.getValue() > 0 ? "never falls with " : "never rises with ")
                            + each.getKey())
                .collect(Collectors.joining(", and ", "Constraints: the probability ", "")));
  }

  /** The direction in which a column may move the probability, or 0 if it is free. */
  public int direction(Features features, int column) {
    String name = features.columns().get(column).name();
    return monotone.getOrDefault(
        name, monotone.getOrDefault(ratioOf(features, name).orElse(name), 0));
  }

  /** The column that a history feature compares with its mean, and so follows. */
  public static Optional<String> ratioOf(Features features, String name) {
    return Stream.ofNullable(features.history())
        .flatMap(history -> history.features().stream())
        .filter(each -> each.function().readsOwnValue() && each.name().equals(name))
        .map(each -> requireNonNull(each.column()))
        .findAny();
  }

  /** Returns the settings with the constraints as positions among the inputs of some trees. */
  public Settings translate(Settings settings, Features features, int[] slots) {
    if (isEmpty()
        && parameter(settings, MONOTONE).isEmpty()
        && parameter(settings, INTERACTION).isEmpty()) {
      return settings;
    }

    int[][] sources = features.sources();

    String directions =
        IntStream.of(slots)
            .mapToObj(slot -> Integer.toString(direction(features, sources[slot][0])))
            .collect(Collectors.joining(",", "(", ")"));
    List<Integer> all = IntStream.range(0, slots.length).boxed().toList();
    Function<Integer, List<String>> columnsOf =
        input ->
            IntStream.of(sources[slots[input]])
                .mapToObj(column -> features.columns().get(column).name())
                .toList();
    List<List<Integer>> inputs =
        interactions.stream()
            .map(
                allowed ->
                    all.stream()
                        .filter(input -> allowed.containsAll(columnsOf.apply(input)))
                        .toList())
            .filter(each -> !each.isEmpty())
            .toList();
    var parameters =
        new ArrayList<>(settings.given().getOrDefault(FeatureSettings.PARAM.name(), List.of()));
    parameters.add(MONOTONE + "=" + directions);
    parameters.add(INTERACTION + "=" + (inputs.isEmpty() ? List.of(all) : inputs));
    return settings.withAll(FeatureSettings.PARAM, parameters);
  }

  public static WrongCallException notMonotone(String why) {
    return new WrongCallException("--monotone: " + why);
  }

  /** Refuses where a constrained column reaches the probability by a way that has no direction. */
  private static void requireKeepable(
      Map<String, Integer> monotone, Features features, List<Formula> formulas, Settings settings) {
    if (!monotone.isEmpty() && settings.has(ImportSettings.TREES)) {
      throw notMonotone("the given --trees were fitted without it; leave one out");
    }
    for (Column column : features.columns()) {
      String cause =
          ratioOf(features, column.name()).filter(monotone::containsKey).orElse(column.name());
      if (!Objects.equals(
          monotone.getOrDefault(column.name(), monotone.get(cause)), monotone.get(cause))) {
        throw notMonotone(
            "%s rises with %s, so they cannot have opposite directions; leave one out"
                .formatted(UserText.quote(column.name()), cause));
      }
    }
    for (Formula formula : formulas) {
      List<String> inputs =
          features.ownFields().stream()
              .map(Column::name)
              .filter(formula::reads)
              .filter(name -> !Formula.namesOf(formulas).contains(name))
              .toList();
      if (monotone.containsKey(formula.name()) && !inputs.isEmpty()) {
        throw notMonotone(
            "%s is made of columns that the model also reads, and through which the probability could move the other way; pass --ignore %s"
                .formatted(formula.name(), String.join(",", inputs)));
      }
    }
    Stream<String> following =
        features.columns().stream()
            .map(Column::name)
            .filter(
                name ->
                    monotone.containsKey(name)
                        || ratioOf(features, name).filter(monotone::containsKey).isPresent());
    following.forEach(
        name ->
            formulas.stream()
                .filter(formula -> formula.reads(name))
                .findAny()
                .ifPresent(
                    formula -> {
                      throw notMonotone(
                          "the derived field %s reads %s, and could move the other way; constrain %1$s in its place, or leave that field out"
                              .formatted(formula.name(), name));
                    }));
  }

  private static void requireNumber(Features features, String name) {
    if (RowHashes.isSparse(features)) {
      throw notMonotone("the trees take 0 for missing in data this wide and sparse; leave it out");
    }
    if (features.columns().stream()
        .noneMatch(
            column ->
                column.name().equals(name)
                    && (column instanceof Column.Numeric || column instanceof Column.Interval))) {
      throw notMonotone(name + " is not a column of numbers; name one");
    }
  }

  private static String parameter(Settings settings, String key) {
    return settings.all(FeatureSettings.PARAM).stream()
        .filter(entry -> entry.getKey().equals(key))
        .map(entry -> entry.getValue().strip())
        .reduce("", (earlier, later) -> later);
  }

  private static List<String> items(String list) {
    return Stream.of(list.split(",")).map(String::strip).filter(item -> !item.isEmpty()).toList();
  }

  /** Finds a column by its name, which may be quoted, or by its position from 0. */
  private static String column(List<String> inputs, Features features, String key, String given) {
    String name = given.strip().replaceAll("^[\"']|[\"']$", "");

    if (name.matches("\\d{1,9}") && Integer.parseInt(name) < inputs.size()) {
      return inputs.get(Integer.parseInt(name));
    }
    if (inputs.contains(name)
        || features.columns().stream().map(Column::name).anyMatch(name::equals)) {
      return name;
    }
    throw refusal(
        key,
        "the model has no input %s; name one of %s, or give its position from 0"
            .formatted(UserText.quote(name), UserText.list(inputs)));
  }

  private static WrongCallException refusal(String key, String why) {
    return new WrongCallException("--param " + key + ": " + why);
  }
}
