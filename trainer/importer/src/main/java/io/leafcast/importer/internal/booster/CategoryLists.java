package io.leafcast.importer.internal.booster;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import io.leafcast.LeafcastException;
import io.leafcast.data.internal.file.ReadSettings;
import io.leafcast.data.internal.open.Tables;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.settings.SettingsFile;
import io.leafcast.data.internal.table.ColumnNames;
import io.leafcast.data.internal.table.Table;
import io.leafcast.importer.internal.files.SourceFile;
import io.leafcast.importer.internal.files.SourceJson;
import io.leafcast.internal.messages.UserText;
import io.leafcast.model.internal.values.Cells;
import io.leafcast.schemas.internal.bytes.MalformedException;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The names of category codes, from a file of lists or from the training data. */
public final class CategoryLists {
  private static final int MAX_VALUES = 1_000_000;
  private static final String FORM =
      "; write a list for each column, as in {\"device\": [\"phone\", \"tablet\"]}";

  private CategoryLists() {}

  /**
   * Returns each column's categories in the order of their codes, or an empty map if the settings
   * give none.
   */
  static Map<String, List<String>> of(
      Settings settings, List<String> names, IntPredicate isCategory) {
    settings.refuseBoth(ImportSettings.CATEGORIES, ImportSettings.CATEGORIES_FROM);
    if (settings.has(ImportSettings.CATEGORIES)) {
      return listed(settings.get(ImportSettings.CATEGORIES), names);
    }
    List<String> columns =
        IntStream.range(0, names.size()).filter(isCategory).mapToObj(names::get).toList();
    return settings
        .find(ImportSettings.CATEGORIES_FROM)
        .map(data -> sorted(data, settings, columns))
        .orElse(Map.of());
  }

  public static boolean areGiven(Settings settings) {
    return settings.has(ImportSettings.CATEGORIES) || settings.has(ImportSettings.CATEGORIES_FROM);
  }

  private static Map<String, List<String>> listed(Path file, List<String> names) {
    Map<String, List<String>> lists = entries(file);
    lists.forEach(
        (name, values) -> {
          if (!names.contains(name)) {
            throw new LeafcastException(
                file
                    + " lists "
                    + UserText.quote(name)
                    + ", but the source's features are "
                    + UserText.list(names)
                    + "; correct the name");
          }
          if (new HashSet<>(values).size() < values.size()) {
            throw new LeafcastException(
                file + " lists a category of " + UserText.quote(name) + " twice; keep one");
          }
        });
    return lists;
  }

  /**
   * Reads the file as JSON or as YAML. A YAML parser accepts most JSON, but not JSON that is
   * indented with tabs or escapes a slash.
   */
  private static Map<String, List<String>> entries(Path file) {
    String text = SourceFile.textOf(file);
    var entries = new LinkedHashMap<String, List<String>>();
    if (text.matches("(?s)\\s*\\{\\s*\".*")) {
      try {
        SourceJson.parse(text.getBytes(UTF_8))
            .properties()
            .forEach(entry -> entries.put(entry.getKey(), texts(file, entry.getValue())));
        return entries;
      } catch (MalformedException broken) {
        throw new LeafcastException(file + ": " + broken.getMessage() + FORM, broken);
      }
    }
    return SettingsFile.lists(file).orElseThrow(() -> notLists(file));
  }

  private static List<String> texts(Path file, JsonNode list) {
    if (!list.isArray()) {
      throw notLists(file);
    }
    return SourceJson.list(list, SourceJson::category);
  }

  private static LeafcastException notLists(Path file) {
    return new LeafcastException(file + " does not hold lists of categories" + FORM);
  }

  private static Map<String, List<String>> sorted(
      Path data, Settings settings, List<String> columns) {
    Charset encoding = settings.find(ReadSettings.ENCODING).orElse(null);
    Table table =
        Tables.open(List.of(data), Settings.NONE.with(ReadSettings.ENCODING, encoding), columns);
    var names = new ColumnNames(table);
    int[] places =
        columns.stream()
            .mapToInt(column -> names.require(column, ImportSettings.CATEGORIES_FROM.flag()))
            .toArray();
    List<Set<String>> found =
        Stream.<Set<String>>generate(HashSet::new).limit(places.length).toList();
    table.forEach(
        row -> {
          for (int i = 0; i < places.length; i++) {
            String cell = row.cell(places[i]);
            // To pandas, a question mark is a value like any other.
            if ((cell.equals("?") || !Cells.isMissing(cell))
                && found.get(i).add(Cells.category(cell))
                && found.get(i).size() > MAX_VALUES) {
              throw new LeafcastException(
                  row.where()
                      + ": "
                      + columns.get(i)
                      + " has more than the limit of a million categories; give the data that the"
                      + " source learnt from");
            }
          }
        });
    return IntStream.range(0, places.length)
        .boxed()
        .collect(Collectors.toMap(columns::get, i -> inOrder(found.get(i))));
  }

  /** Sorts the values numerically if all are numbers, and otherwise by code points. */
  private static List<String> inOrder(Set<String> values) {
    Comparator<String> byText =
        Comparator.comparing(value -> value.codePoints().toArray(), Arrays::compare);
    boolean numbers = values.stream().noneMatch(value -> Double.isNaN(Cells.number(value)));
    return values.stream()
        .sorted(numbers ? Comparator.comparingDouble(Cells::number).thenComparing(byText) : byText)
        .toList();
  }
}
