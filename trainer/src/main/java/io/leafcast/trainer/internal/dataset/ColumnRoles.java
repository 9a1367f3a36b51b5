package io.leafcast.trainer.internal.dataset;

import io.leafcast.WrongCallException;
import io.leafcast.data.internal.settings.ColumnSettings;
import io.leafcast.data.internal.settings.Setting;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.settings.ValueSettings;
import io.leafcast.data.internal.table.ColumnNames;
import io.leafcast.data.internal.table.Table;
import io.leafcast.history.internal.files.HistorySettings;
import io.leafcast.internal.messages.UserText;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.definition.Features;
import io.leafcast.trainer.internal.inference.ArrayColumns;
import io.leafcast.trainer.internal.inference.HistoryChoice;
import java.io.Serializable;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * The role that the settings give each column of a table, such as label, weight or time. Columns
 * are given by index, and a role that no column has is {@link ColumnNames#ABSENT}.
 *
 * @param candidates the columns that may become inputs
 * @param hashed the count of buckets, by column
 */
record ColumnRoles(
    int label,
    int weight,
    int group,
    int validation,
    int time,
    BitSet candidates,
    BitSet ignored,
    BitSet kept,
    BitSet categorical,
    BitSet tags,
    Map<Integer, Integer> hashed)
    implements Serializable {
  static ColumnRoles of(Table table, Settings settings, HistoryChoice history) {
    var claims = new Claims(table, settings);
    int label = claims.one(ColumnSettings.LABEL);
    if (label == ColumnNames.ABSENT) {
      if (table.shape() != Table.Shape.SPARSE) {
        throw new WrongCallException(
            "name the column to predict with --label; "
                + table.name()
                + " has "
                + UserText.list(table.columns()));
      }
      label = claims.claim(ColumnSettings.LABEL, "1");
    }
    int weight = claims.one(ColumnSettings.WEIGHT);
    int validation = claims.one(SplitSettings.VALIDATION_COLUMN);
    BitSet ignored = claims.free(ColumnSettings.IGNORE, settings.all(ColumnSettings.IGNORE));
    ignored.stream().forEach(column -> claims.owners.put(column, ColumnSettings.IGNORE));
    BitSet kept = claims.free(ColumnSettings.KEEP, settings.all(ColumnSettings.KEEP));
    BitSet categorical =
        claims.free(ColumnSettings.CATEGORICAL, settings.all(ColumnSettings.CATEGORICAL));
    categorical.or(claims.free(FeatureSettings.ONE_HOT, settings.all(FeatureSettings.ONE_HOT)));
    var hashed = new HashMap<Integer, Integer>();
    for (Map.Entry<String, Integer> hash : settings.all(FeatureSettings.HASH)) {
      claims.free(FeatureSettings.HASH, List.of(hash.getKey())).stream()
          .forEach(column -> hashed.put(column, hash.getValue()));
    }
    hashed.keySet().forEach(categorical::set);
    history.keyColumns().forEach(categorical::set);
    BitSet tags = claims.free(ValueSettings.TAGS, settings.all(ValueSettings.TAGS));
    if (tags.intersects(categorical) && !settings.all(ColumnSettings.CATEGORICAL).contains("*")) {
      throw new WrongCallException(
          "--tags names a column that is also to be a category; leave one out");
    }
    claimLabelTime(claims, ignored, kept);
    int id = claims.find(HistorySettings.ID_FIELD);
    int group = claims.find(ColumnSettings.GROUP);
    int time = claims.find(SplitSettings.TIME_COLUMN);
    int query =
        table.shape() == Table.Shape.SPARSE ? table.columns().indexOf("qid") : ColumnNames.ABSENT;
    var candidates = new BitSet();
    candidates.set(0, table.columns().size());
    claims.owners.keySet().forEach(candidates::clear);
    HistorySettings.served(settings)
        .ifPresent(
            served ->
                served.names().forEach(name -> candidates.clear(table.columns().indexOf(name))));
    ArrayColumns.rawVectorParts(table).forEach(candidates::clear);
    IntStream.of(group, time, query, id)
        .filter(column -> column != ColumnNames.ABSENT && !kept.get(column))
        .forEach(candidates::clear);
    return new ColumnRoles(
        label,
        weight,
        group,
        validation,
        time,
        candidates,
        ignored,
        kept,
        categorical,
        tags,
        hashed);
  }

  /**
   * Returns the features of imported trees, or fails if one is ignored or has another role, such as
   * the label.
   */
  Features check(Features given, Table table) {
    var names = new ColumnNames(table);
    for (Column input : given.fields()) {
      int column = names.find(input.name());
      if (column != ColumnNames.ABSENT
          && !candidates.get(column)
          && column != group
          && column != time) {
        throw new WrongCallException(
            "the trees read the column "
                + input.name()
                + ", so it cannot be ignored, or be the label or the weight");
      }
    }
    return given;
  }

  private static void claimLabelTime(Claims claims, BitSet ignored, BitSet kept) {
    int column = claims.find(HistorySettings.LABEL_TIME);
    if (column == ColumnNames.ABSENT || ignored.get(column)) {
      return;
    }
    claims.one(HistorySettings.LABEL_TIME);
    if (kept.get(column) || column == claims.find(SplitSettings.TIME_COLUMN)) {
      throw new WrongCallException(
          "the --label-time is not known yet when an event is scored, so it cannot be kept, or be"
              + " the --time-column");
    }
  }

  /** Ensures that no column is given two roles. */
  private static final class Claims {
    final Map<Integer, Setting<?>> owners = new HashMap<>();
    private final Settings settings;
    private final ColumnNames names;
    private final int width;

    Claims(Table table, Settings settings) {
      this.settings = settings;
      names = new ColumnNames(table);
      width = table.columns().size();
    }

    int find(Setting<String> setting) {
      return settings
          .find(setting)
          .map(name -> names.require(name, setting.flag()))
          .orElse(ColumnNames.ABSENT);
    }

    int one(Setting<String> setting) {
      return settings.find(setting).map(name -> claim(setting, name)).orElse(ColumnNames.ABSENT);
    }

    int claim(Setting<?> setting, String name) {
      int column = unclaimed(setting, name);
      owners.put(column, setting);
      return column;
    }

    BitSet free(Setting<?> setting, List<String> wanted) {
      var columns = new BitSet();
      for (String name : wanted) {
        boolean isColumn = names.find(name) != ColumnNames.ABSENT;
        if (name.equals("*") && !isColumn && !setting.equals(ColumnSettings.IGNORE)) {
          columns.set(0, width);
        } else if (!isColumn && names.items(name).length > 0) {
          IntStream.of(names.items(name)).forEach(columns::set);
        } else {
          columns.set(unclaimed(setting, name));
        }
      }
      return columns;
    }

    private int unclaimed(Setting<?> setting, String name) {
      int column = names.require(name, setting.flag());
      Setting<?> owner = owners.getOrDefault(column, setting);
      if (!owner.equals(setting)) {
        throw new WrongCallException(
            owner.flag() + " and " + setting.flag() + " both name " + name + "; leave one out");
      }
      return column;
    }
  }
}
