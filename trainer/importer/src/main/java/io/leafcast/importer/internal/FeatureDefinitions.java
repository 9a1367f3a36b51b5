package io.leafcast.importer.internal;

import io.leafcast.LeafcastException;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.importer.internal.booster.ImportSettings;
import io.leafcast.internal.messages.UserText;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.definition.Features;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.file.ModelFile;
import io.leafcast.model.internal.history.Aggregation;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.model.internal.values.Cells;
import io.leafcast.model.internal.values.ValueRules;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * How the columns of an exported file were made, so that a model that learnt from it can make them
 * again. They are stored as a model with no trees, and any trained model serves as well.
 */
public record FeatureDefinitions(ModelDefinition source) {
  /** With a column's name in the file after it, the parameter that has its name in the events. */
  public static final String RENAMED = "exportedAs:";

  /** The parameter that names the file's format. Only definitions have it. */
  public static final String EXPORTED = "exported";

  /** A cell that a spreadsheet would run, after any quotes that already keep it from that. */
  private static final Pattern RUNNABLE = Pattern.compile("(?s)'*[=+\\-@\t\r].*");

  private static final Pattern OF_HISTORY =
      Pattern.compile(
          "(?i)("
              + Stream.of(Aggregation.values())
                  .map(each -> safeName(each.code()))
                  .collect(Collectors.joining("|"))
              + ")(_.+)?_by_.+_over_\\d+[smhd](_where_.+)?");

  /** A name that LightGBM, XGBoost and a spreadsheet all take as it is. */
  public static String safeName(String name) {
    return name.replaceAll("[^\\p{L}\\p{N}_.]+", "_")
        .replaceAll("__+", "_")
        .replaceAll("^_(?=.)|(?<=.)_$", "");
  }

  /** Text for a CSV file, which stays text in a spreadsheet. */
  public static String inert(String cell) {
    return RUNNABLE.matcher(cell).matches() && !Double.isFinite(Cells.number(cell))
        ? "'" + cell
        : cell;
  }

  /**
   * Returns the imported model with the definitions that the settings name, or refuses one that
   * needs some.
   */
  static ModelDefinition attach(ModelDefinition imported, String name, Settings settings) {
    Optional<Path> file = settings.find(ImportSettings.FEATURES);
    ModelDefinition model =
        file.map(ModelFile::read)
            .map(FeatureDefinitions::new)
            .map(found -> found.attachTo(imported))
            .orElse(imported);
    List<String> unknown =
        model.features().ownFields().stream()
            .map(Column::name)
            .filter(column -> OF_HISTORY.matcher(safeName(column)).matches())
            .toList();
    if (!unknown.isEmpty()) {
      throw new LeafcastException(
          "%s has columns that are named like history features, and nothing would compute them: %s; pass --features with the definitions that were written beside its data, or with the model whose history it learnt from"
              .formatted(name, UserText.list(unknown, 3)));
    }
    return model;
  }

  private ModelDefinition attachTo(ModelDefinition imported) {
    Features known = source.features();
    HistoryDefinition family = source.historyFamily();
    List<Column> columns = imported.features().columns().stream().map(this::asInEvents).toList();
    List<String> names = columns.stream().map(Column::name).toList();
    if (known.columns().stream().map(Column::name).noneMatch(names::contains)
        && (family == null || family.names().stream().noneMatch(names::contains))) {
      throw new LeafcastException(
          "the model has none of the columns that --features defines; train it on a data frame with"
              + " the file's names, or give them with --feature-names");
    }
    ValueRules own = imported.features().rules();
    ModelDefinition model =
        imported
            .with(
                imported
                    .features()
                    .with(columns)
                    .withRules(
                        new ValueRules(
                            own.edition(),
                            known.rules().missingWords(),
                            known.rules().placeholders(),
                            known.rules().zone(),
                            own.arrayLengths())))
            .withFormulas(known.formulas());
    List<String> read = model.features().columns().stream().map(Column::name).toList();
    HistoryDefinition history =
        family == null ? null : family.only(feature -> read.contains(feature.name()));
    var parameters = new HashMap<>(source.provenance().parameters());
    parameters
        .keySet()
        .retainAll(Set.of("idField", "timeColumn", "unlabelled", "labelWait", "derive"));
    return new ModelDefinition(
        model.features().withHistory(history),
        model.forest(),
        model.linear(),
        model.label() == null ? source.label() : model.label(),
        model.threshold(),
        model
            .provenance()
            .withParameters(parameters)
            .withHistoryFamily(history == null ? null : family));
  }

  /** The column under its name in the events, and read as it was for the file. */
  private Column asInEvents(Column column) {
    Map<String, String> parameters = source.provenance().parameters();
    HistoryDefinition family = source.historyFamily();
    String name =
        parameters.getOrDefault(
            RENAMED + column.name(),
            Stream.ofNullable(family)
                .flatMap(some -> some.names().stream())
                .filter(feature -> safeName(feature).equals(safeName(column.name())))
                .findFirst()
                .orElse(column.name()));
    Column known =
        source.features().columns().stream()
            .filter(each -> each.name().equals(name))
            .findAny()
            .orElse(column);
    if (column instanceof Column.Categorical listed && "csv".equals(parameters.get(EXPORTED))) {
      return new Column.Categorical(
          name,
          listed.values().stream()
              .map(
                  value ->
                      value.startsWith("'") && inert(value.substring(1)).equals(value)
                          ? value.substring(1)
                          : value)
              .toList(),
          listed.unseen());
    }
    if (column instanceof Column.Numeric
        && source.features().formulas().stream()
            .anyMatch(formula -> formula.name().equals(name) && formula.givesText())) {
      throw new LeafcastException(
          "the model reads %s as a number, and that derived field is text; train on it as a pandas category"
              .formatted(name));
    }
    return column instanceof Column.Numeric own && known instanceof Column.Numeric exported
        ? new Column.Numeric(
            name, own.takesBooleans() || exported.takesBooleans(), exported.format())
        : column.named(name);
  }
}
