package io.leafcast.data.internal.binding;

import io.leafcast.LeafcastException;
import io.leafcast.WrongCallException;
import io.leafcast.data.internal.file.ReadSettings;
import io.leafcast.data.internal.open.TableSource;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.settings.ValueSettings;
import io.leafcast.data.internal.table.ColumnNames;
import io.leafcast.data.internal.table.Table;
import io.leafcast.model.Model;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.definition.Features;
import io.leafcast.model.internal.definition.Label;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.model.internal.times.TimeFormat;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Opens data that is to be scored, using what the model records about its training file. */
public final class ModelTables {
  /** The provenance parameter for the count of columns in a training file with no header. */
  public static final String POSITIONS = "columnsWithoutHeader";

  private ModelTables() {}

  /** Returns the model with the time formats that the settings give in place of its own. */
  public static Model withTimeFormats(Model model, Settings settings) {
    if (!settings.has(ValueSettings.TIME_FORMAT)) {
      return model;
    }
    Features features = model.definition().features();
    HistoryDefinition history = features.history();
    List<String> times =
        Stream.concat(
                features.columns().stream().filter(Column.Time.class::isInstance).map(Column::name),
                Stream.ofNullable(history).map(HistoryDefinition::time))
            .toList();
    for (ValueSettings.ColumnFormat given : settings.all(ValueSettings.TIME_FORMAT)) {
      String name = given.column();
      if (name != null && times.stream().noneMatch(name::equalsIgnoreCase)) {
        throw new WrongCallException("--time-format: " + name + " is not one of the model's times");
      }
    }
    var columns = new ArrayList<>(features.columns());
    columns.replaceAll(
        column ->
            column instanceof Column.Time time
                ? new Column.Time(
                    time.name(),
                    givenFormat(settings, time.name()).orElse(time.format()),
                    time.isFeature())
                : column);
    return new Model(
        model
            .definition()
            .with(
                features
                    .with(columns)
                    .withHistory(history == null ? null : withTimeFormat(history, settings))));
  }

  static HistoryDefinition withTimeFormat(HistoryDefinition history, Settings settings) {
    return givenFormat(settings, history.time()).map(history::withTimeFormat).orElse(history);
  }

  private static Optional<TimeFormat> givenFormat(Settings settings, String time) {
    return ValueSettings.ownFormat(settings, time::equalsIgnoreCase)
        .or(() -> ValueSettings.generalFormat(settings));
  }

  public static Table open(Model model, List<Path> paths, Settings settings) {
    return open(model, TableSource.of(paths), settings);
  }

  public static Table open(Model model, TableSource source, Settings settings) {
    return open(model, settings, source::open, table -> table);
  }

  /**
   * Opens the data, and checks the width of a file with no header, whose columns are known only by
   * position. A file with one column fewer than the training file is taken to lack the label, and
   * any other width is refused.
   *
   * @param opener opens the data with the given settings, and the names that a header may hold
   */
  public static <T> T open(
      Model model,
      Settings settings,
      BiFunction<Settings, List<String>, T> opener,
      Function<T, Table> schemaOf) {
    Label label = model.definition().label();
    var expected = new ArrayList<>(model.columns());
    Optional.ofNullable(model.definition().features().history())
        .ifPresent(history -> expected.addAll(history.fields()));
    if (label != null) {
      expected.add(label.column());
      Optional.ofNullable(label.weightColumn()).ifPresent(expected::add);
    }
    T opened = opener.apply(settings, expected);
    Table table = schemaOf.apply(opened);
    String trained = model.definition().provenance().parameters().getOrDefault(POSITIONS, "");
    int found = table.columnsInFiles();
    if (label == null
        || table.shape() != Table.Shape.NO_HEADER
        || !trained.matches("\\d{1,9}")
        || found == Integer.parseInt(trained)) {
      return opened;
    }
    if (found + 1 != Integer.parseInt(trained)) {
      throw new LeafcastException(
          table.name()
              + " has "
              + found
              + " columns and no header, but the model learnt from "
              + trained
              + "; name them with --columns, as in c1,c2,c5");
    }
    List<String> withoutLabel =
        IntStream.rangeClosed(0, found)
            .mapToObj(ColumnNames::ofPosition)
            .filter(name -> !name.equals(label.column()))
            .toList();
    return opener.apply(
        settings.withAll(ReadSettings.COLUMNS, withoutLabel).with(ReadSettings.HEADER, false),
        expected);
  }
}
