package io.leafcast.data.internal.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import io.leafcast.data.internal.table.Table;
import io.leafcast.internal.messages.UserText;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;

/**
 * How a file that is one JSON object holds a whole table.
 *
 * <p>A wrapped array is the one whose objects have the expected names. With none to go by, it is
 * the only field, one with a usual name such as "data", or one of many items.
 *
 * @param field the field that has the rows, or empty where no single one has
 */
record DocumentLayout(Kind kind, String field) {
  /** The layouts, three of which have the names that pandas gives them. */
  enum Kind {
    /** An array of objects in one field. */
    WRAPPED,
    /** An object for each column, whose keys name the rows. */
    COLUMNS,
    /** An object for each row, under the row's number. */
    INDEX,
    /** The names in "columns", and an array for each row in "data". */
    SPLIT
  }

  private static final Set<String> USUAL_WRAPPERS = Set.of("data", "records", "results", "rows");
  private static final int MANY_ITEMS = 100;

  /**
   * A field of the document.
   *
   * @param items the kinds of the values that it holds, if it is an object or an array
   * @param names the keys of its first item
   */
  private record Field(
      String name,
      JsonToken start,
      long size,
      Set<JsonToken> items,
      boolean numbered,
      Set<String> names) {
    boolean isArrayOf(JsonToken item) {
      return start == JsonToken.START_ARRAY && items.equals(Set.of(item));
    }
  }

  /** Returns the layout, or empty if the file has several objects or its only object is a row. */
  static Optional<DocumentLayout> of(JsonParser parser, Collection<String> expected)
      throws IOException {
    if (parser.nextToken() != JsonToken.START_OBJECT) {
      return Optional.empty();
    }
    var fields = new ArrayList<Field>();
    while (parser.nextToken() == JsonToken.FIELD_NAME) {
      if (fields.size() == Table.MAX_COLUMNS && isNumber(parser.currentName())) {
        // Only a table by rows has so many fields, and the first ones show it.
        parser.nextToken();
        parser.skipChildren();
      } else {
        fields.add(field(parser));
      }
    }
    return parser.nextToken() != null || fields.isEmpty() ? Optional.empty() : of(fields, expected);
  }

  private static Optional<DocumentLayout> of(List<Field> fields, Collection<String> expected)
      throws IOException {
    Set<String> names = fields.stream().map(Field::name).collect(Collectors.toSet());
    if (names.contains("columns")
        && Set.of("columns", "index", "data").containsAll(names)
        && fields.stream()
            .anyMatch(
                field -> field.name.equals("data") && field.isArrayOf(JsonToken.START_ARRAY))) {
      return Optional.of(new DocumentLayout(Kind.SPLIT, "data"));
    }
    if (fields.stream()
        .allMatch(field -> field.start == JsonToken.START_OBJECT && field.size > 0)) {
      if (expected.stream()
          .anyMatch(
              name -> name.contains(".") && !names.contains(name) && names.contains(root(name)))) {
        return Optional.empty();
      }
      if (fields.stream().allMatch(Field::numbered)
          || expected.stream().anyMatch(name -> names.contains(name) && !isNumber(name))) {
        return Optional.of(new DocumentLayout(Kind.COLUMNS, ""));
      }
      return names.stream().allMatch(DocumentLayout::isNumber)
          ? Optional.of(new DocumentLayout(Kind.INDEX, ""))
          : Optional.empty();
    }
    List<Field> lists =
        fields.stream().filter(field -> field.isArrayOf(JsonToken.START_OBJECT)).toList();
    long outside = matches(expected, names);
    List<Field> named =
        lists.stream().filter(list -> matches(expected, list.names) > outside).toList();
    List<Field> likely =
        !named.isEmpty() || outside > 0
            ? named
            : lists.stream()
                .filter(
                    list ->
                        fields.size() == 1
                            || USUAL_WRAPPERS.contains(list.name)
                            || list.size >= MANY_ITEMS)
                .toList();
    if (likely.size() > 1) {
      throw new IOException(
          "it holds several tables ("
              + UserText.list(likely.stream().map(Field::name).toList())
              + "); save the one to read as JSON Lines");
    }
    return likely.stream().findFirst().map(list -> new DocumentLayout(Kind.WRAPPED, list.name));
  }

  private static Field field(JsonParser parser) throws IOException {
    String name = parser.currentName();
    JsonToken start = parser.nextToken();
    Set<JsonToken> items = EnumSet.noneOf(JsonToken.class);
    var names = new HashSet<String>();
    boolean numbered = true;
    long size = 0;
    while (start.isStructStart() && !parser.nextToken().isStructEnd()) {
      if (parser.currentToken() == JsonToken.FIELD_NAME) {
        numbered &= isNumber(parser.currentName());
        parser.nextToken();
      }
      items.add(parser.currentToken());
      if (size++ == 0 && parser.currentToken() == JsonToken.START_OBJECT) {
        while (parser.nextToken() == JsonToken.FIELD_NAME) {
          names.add(parser.currentName());
          parser.nextToken();
          parser.skipChildren();
        }
      } else {
        parser.skipChildren();
      }
    }
    return new Field(name, start, size, items, numbered, names);
  }

  private static long matches(Collection<String> expected, Set<String> names) {
    Set<String> known = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
    known.addAll(names);
    return expected.stream()
        .filter(name -> known.contains(name) || known.contains(root(name)))
        .count();
  }

  private static String root(String dotted) {
    return dotted.split("\\.", 2)[0];
  }

  private static boolean isNumber(String name) {
    return !name.isEmpty() && name.chars().allMatch(letter -> letter >= '0' && letter <= '9');
  }
}
