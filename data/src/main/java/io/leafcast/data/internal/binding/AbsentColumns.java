package io.leafcast.data.internal.binding;

import io.leafcast.LeafcastException;
import io.leafcast.data.internal.settings.Setting;
import io.leafcast.data.internal.settings.SettingGroup;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.settings.Spelling;
import io.leafcast.data.internal.table.ColumnNames;
import io.leafcast.data.internal.table.Table;
import io.leafcast.internal.messages.UserText;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.definition.Features;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.definition.Provenance;
import io.leafcast.model.internal.definition.UnusedTransforms;
import io.leafcast.schemas.internal.event.NameMatcher;
import java.util.BitSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Refuses a table that lacks a column which a model needs. Its rows would get plausible scores that
 * are wrong, and only the user knows whether the column is really absent.
 *
 * @param allowed the columns that the user says are absent, or the records or arrays that hold them
 */
public record AbsentColumns(List<String> allowed) {
  public static final Setting<String> SETTING =
      Setting.column(
              "absent-columns",
              "Columns of the model that the data really lacks. They are missing in every row.")
          .as(Setting.Form.LIST);

  public static final SettingGroup GROUP = SettingGroup.of("Columns that the data lacks", SETTING);

  public static final AbsentColumns NONE = new AbsentColumns(List.of());

  /** A field may be absent from all of a file's records if chance would do that this often. */
  private static final double PLAUSIBLE = 0.001;

  private static final double UNKNOWN_MISSING_SHARE = 0.5;
  private static final int NAMES_SHOWN = 12;

  public static AbsentColumns of(Settings settings) {
    return new AbsentColumns(settings.all(SETTING));
  }

  /** Returns a copy that also allows the columns that cannot change any of the model's scores. */
  public AbsentColumns orUnusedBy(ModelDefinition model) {
    List<Column> columns = model.features().columns();
    int[][] sources = model.features().sources();
    var unused = new BitSet();
    unused.set(0, columns.size());
    UnusedTransforms.usedSlots(model).stream()
        .flatMap(slot -> IntStream.of(sources[slot]))
        .forEach(unused::clear);
    return or(unused.stream().mapToObj(column -> columns.get(column).name()));
  }

  public AbsentColumns or(Stream<String> others) {
    return new AbsentColumns(Stream.concat(allowed.stream(), others).toList());
  }

  /** Fails unless each of the table's files has the model's columns that matter. */
  public void check(Table table, ModelDefinition model) {
    orUnusedBy(model).check(table, model.features(), model.provenance());
  }

  /** Fails unless each of the table's files has every field that is not allowed to be absent. */
  public void check(Table table, Features features, Provenance provenance) {
    boolean isRecords = table.shape() == Table.Shape.RECORDS;
    if (table.shape() == Table.Shape.SPARSE || (isRecords && features.absentIsZero())) {
      return;
    }
    List<Column> fields = features.ownFields();
    List<String> wanted = fields.stream().map(Column::name).toList();
    Predicate<String> isAllowed = among(allowed);
    for (Table file : table.files()) {
      List<String> offered =
          Stream.concat(file.columns().stream(), table.partitionKeys().stream())
              .distinct()
              .toList();
      int[] places = NameMatcher.match(wanted, offered);
      var unread = new LinkedHashSet<>(offered);
      IntStream.of(places)
          .filter(place -> place != NameMatcher.ABSENT)
          .forEach(place -> unread.remove(offered.get(place)));
      List<String> others = List.copyOf(unread);
      Set<String> folded = folded(others);
      var names = new ColumnNames(file);
      List<String> absent =
          IntStream.range(0, places.length)
              .filter(field -> places[field] == NameMatcher.ABSENT)
              .mapToObj(fields::get)
              .filter(field -> !isAllowed.test(field.name()))
              .filter(
                  field -> !(field instanceof Column.Tags) || names.items(field.name()).length == 0)
              // A record that is null in every row is a column in place of its fields.
              .filter(field -> !isRecords || parents(field.name()).noneMatch(folded::contains))
              .filter(field -> !isRecords || !isLeftOutByChance(field, file, others, provenance))
              .map(Column::name)
              .toList();
      if (!absent.isEmpty()) {
        throw refusal(file, absent, others);
      }
    }
  }

  /** Fails unless the table has the columns that a history reads. */
  public void checkForHistory(Table table, List<String> columns) {
    require(table, columns, "the model's history reads");
  }

  /** Fails unless the table has the columns. {@code use} is the words before a column's name. */
  public void require(Table table, List<String> columns, String use) {
    var names = new ColumnNames(table);
    for (String column : columns) {
      if (names.find(column) == ColumnNames.ABSENT && !among(allowed).test(column)) {
        String found = names.describeAbsent(column);
        throw new LeafcastException(
            "%s %s, but %s%s it is really absent, pass --absent-columns %s"
                .formatted(use, column, found, found.endsWith("?") ? " If" : "; if", column));
      }
    }
  }

  /** A record leaves out a field that it has no value for, so a few may well all lack one. */
  private static boolean isLeftOutByChance(
      Column field, Table file, List<String> others, Provenance provenance) {
    Provenance.Distribution trained = provenance.columns().get(field.name());
    double share =
        trained == null || field instanceof Column.Tags
            ? UNKNOWN_MISSING_SHARE
            : trained.missingShare();
    return file.expectedRows() > 0
        && Math.pow(share, (double) file.expectedRows()) >= PLAUSIBLE
        && Spelling.nearestColumn(field.name(), others).isEmpty();
  }

  private static LeafcastException refusal(Table file, List<String> absent, List<String> others) {
    List<String> shown = absent.subList(0, Math.min(NAMES_SHOWN, absent.size()));
    List<String> near =
        shown.stream()
            .flatMap(
                name ->
                    Spelling.nearestColumn(name, others).stream()
                        .map(found -> UserText.quote(found) + " for " + name))
            .toList();
    boolean one = absent.size() == 1;
    return new LeafcastException(
        "%s lacks the model's %s %s%s; rename or add %s, or if %s really absent, pass --absent-columns %s%s"
            .formatted(
                file.name(),
                one ? "column" : "columns",
                UserText.list(absent, NAMES_SHOWN),
                !near.isEmpty()
                    ? ", and may have " + String.join(" and ", near)
                    : others.isEmpty() ? "" : ", and has besides " + UserText.list(others),
                one ? "it" : "them",
                one ? "it is" : "they are",
                String.join(",", shown),
                shown.size() < absent.size() ? ",..." : ""));
  }

  private static Predicate<String> among(List<String> names) {
    Set<String> folded = folded(names);
    return name ->
        folded.contains(NameMatcher.fold(name)) || parents(name).anyMatch(folded::contains);
  }

  private static Set<String> folded(List<String> names) {
    return names.stream().map(NameMatcher::fold).collect(Collectors.toSet());
  }

  /** Such as user and user.address for user.address.city. */
  private static Stream<String> parents(String name) {
    String whole = NameMatcher.fold(name);
    return IntStream.range(1, whole.length())
        .filter(at -> whole.charAt(at) == '.')
        .mapToObj(at -> whole.substring(0, at));
  }
}
