package io.leafcast.trainer.internal.training;

import io.leafcast.LeafcastException;
import io.leafcast.ProgressListener;
import io.leafcast.data.internal.binding.ModelTables;
import io.leafcast.data.internal.file.ReadSettings;
import io.leafcast.data.internal.settings.ColumnSettings;
import io.leafcast.data.internal.settings.Parsers;
import io.leafcast.data.internal.settings.Setting;
import io.leafcast.data.internal.settings.SettingGroup;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.shards.ShardedTable;
import io.leafcast.data.internal.table.Table;
import io.leafcast.history.internal.files.HistorySettings;
import io.leafcast.importer.internal.booster.ImportSettings;
import io.leafcast.importer.internal.booster.ImportedTrees;
import io.leafcast.internal.messages.UserText;
import io.leafcast.model.Model;
import io.leafcast.model.internal.definition.Features;
import io.leafcast.model.internal.definition.Forest;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.definition.Provenance;
import io.leafcast.model.internal.definition.UnusedTransforms;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.report.internal.evaluation.ThresholdGoal;
import io.leafcast.report.internal.evaluation.ThresholdSettings;
import io.leafcast.trainer.internal.dataset.Dataset;
import io.leafcast.trainer.internal.dataset.DatasetReader;
import io.leafcast.trainer.internal.dataset.Effort;
import io.leafcast.trainer.internal.dataset.FeatureSettings;
import io.leafcast.trainer.internal.dataset.SplitSettings;
import io.leafcast.trainer.internal.dataset.TrainingInput;
import io.leafcast.trainer.internal.derive.SqlSource;
import io.leafcast.trainer.internal.ensemble.Ensemble;
import io.leafcast.trainer.internal.ensemble.IdSelection;
import io.leafcast.trainer.internal.examples.Examples;
import io.leafcast.trainer.internal.features.FeaturePlan;
import io.leafcast.trainer.internal.features.FeaturePlanner;
import io.leafcast.trainer.internal.linear.BaseModels;
import io.leafcast.trainer.internal.linear.Blend;
import io.leafcast.trainer.internal.linear.BlendSearch;
import io.leafcast.trainer.internal.linear.LinearBaseline;
import io.leafcast.trainer.internal.linear.LinearSettings;
import io.leafcast.trainer.internal.linear.Penalties;
import io.leafcast.trainer.internal.spark.SparkSettings;
import io.leafcast.trainer.internal.trees.TreeFitter;
import io.leafcast.trainer.internal.trees.TreeSettings;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One run: read, tune on part of the training rows, refit on all of them, and measure. */
public final class Training {
  /**
   * These settings are left out of the provenance. They describe where the data was and how it was
   * read, and may hold secrets.
   */
  private static final Set<SettingGroup> UNRECORDED =
      Set.of(ReadSettings.GROUP, ImportSettings.FOR_TRAINING, SparkSettings.FOR_TRAINING);

  private final Settings settings;
  private final TreeFitter fitter;
  private final ProgressListener listener;

  private Training(Settings settings, TreeFitter fitter, ProgressListener listener) {
    this.settings = TreeSettings.withDefaultEffort(settings);
    this.fitter = fitter;
    this.listener = listener;
  }

  /** Trains with the engine's booster, or on the trees that the settings name. */
  public static Model train(
      TrainingInput input, Settings given, Supplier<TreeFitter> engine, ProgressListener listener) {
    Table data = input.data().schema();
    ShardedTable test = input.test();
    checkValidation(given);
    // The model remembers the column by its name, however it was given.
    Settings settings = given.with(HistorySettings.ID_FIELD, HistorySettings.idField(given, data));
    if (test != null
        && data.shape() == Table.Shape.NO_HEADER
        && test.schema().columns().size() != data.columns().size()) {
      throw new LeafcastException(
          test.schema().name()
              + " and "
              + data.name()
              + " have no header, and so need the same count of columns");
    }
    if (!settings.has(ImportSettings.TREES)) {
      settings.refuse(
          ImportSettings.OF_SOURCE.stream()
              .filter(setting -> !setting.equals(ImportSettings.ABSENT))
              .toList(),
          "needs --trees");
      return new Model(new Training(settings, engine.get(), listener).run(input, null));
    }
    GivenTrees.check(settings);
    GivenTrees trees =
        GivenTrees.read(settings.get(ImportSettings.TREES), data, settings, listener);
    return new Model(
        new Training(
                ColumnSettings.withDefaultLabel(settings, trees.source().label()), trees, listener)
            .run(input, trees.features()));
  }

  private ModelDefinition run(TrainingInput input, @Nullable Features given) {
    listener.progress("Reading", 0);
    var reader = new DatasetReader(input, given, settings, listener);
    ThresholdGoal goal = reader.thresholdGoal();
    Dataset data = reader.read();
    LinearSettings.check(settings, data.constraints());
    data = withoutUselessIds(data, reader);
    FeaturePlan plan = FeaturePlanner.plan(data, settings, settings.get(LinearSettings.INTERCEPT));
    LinearBaseline baseline =
        LinearBaseline.tune(data, plan, settings, stage("Tuning a regression without trees"));
    int crosses = baseline.plan().linear().size() - plan.linear().size();
    if (crosses > 0) {
      listener.note(
          "Crosses: "
              + UserText.count(crosses, "combination")
              + " of categories, which lowered the validation loss");
    }

    Ensemble ensemble =
        Ensemble.choose(
            data,
            baseline,
            settings,
            fitter,
            data.folds().isEmpty() ? () -> {} : stage("Fitting trees"));
    Blend blend = blend(data, baseline, ensemble);
    FittedModel measured = FittedModel.of(fitWithoutTestRows(data, ensemble), blend, settings);
    FittedModel saved =
        data.savesNewerRows()
            ? FittedModel.of(
                ensemble.fit(data.saved().rows(), stage("Fitting with the newest rows")),
                blend,
                settings)
            : measured;
    describe(saved.parts().forest(), ensemble, blend);
    Map<String, String> parameters = parameters(data, ensemble, saved, baseline, blend);
    reader.labelWait().ifPresent(wait -> parameters.put("labelWait", wait));
    ModelDefinition model =
        new ModelFinisher(data, measured, saved, settings)
            .model(
                new ThresholdChoice(data, ensemble, blend, goal, settings),
                data.folds().stream()
                    .limit(ensemble.foldCount())
                    .mapToLong(fold -> fold.validation().rows())
                    .sum(),
                parameters);
    data.release();
    return withoutUnusedHistory(
        reader.formulas().isEmpty() ? model : model.withFormulas(reader.formulas()));
  }

  private ModelDefinition withoutUnusedHistory(ModelDefinition model) {
    HistoryDefinition tried = model.features().history();
    if (tried == null) {
      return model;
    }
    ModelDefinition lean = UnusedTransforms.removeWithHistory(model);
    listener.note(
        "History: the model uses "
            + lean.features().historyColumns().length
            + " of "
            + tried.features().size()
            + " features");
    return lean;
  }

  /** After a split by time, the ids that do not help are left out. */
  private Dataset withoutUselessIds(Dataset data, DatasetReader reader) {
    List<String> useless =
        IdSelection.useless(data, settings, fitter, () -> stage("Trying the ids"));
    if (!useless.isEmpty()) {
      listener.note(
          "Ids left out: "
              + UserText.list(useless)
              + ", since later rows do not show that they help; --keep keeps one");
    }
    return reader.without(data, useless);
  }

  private static void checkValidation(Settings settings) {
    if (settings.get(SplitSettings.VALIDATION_SHARE) > 0) {
      return;
    }
    String reason = "needs validation rows; leave out --validation-share 0";
    if (settings.get(Effort.SETTING) == Effort.HIGH) {
      settings.refuse(List.of(Effort.SETTING), "high " + reason);
    }
    if (settings.get(ThresholdSettings.THRESHOLD).isGoal()) {
      settings.refuse(List.of(ThresholdSettings.THRESHOLD), "with a goal " + reason);
    }
  }

  /**
   * A correction on the leaves is tried where boosting has left something to learn. After early
   * stopping on the same rows it has not. Free weights of leaves would undo a monotone constraint.
   */
  private Blend blend(Dataset data, LinearBaseline baseline, Ensemble ensemble) {
    Runnable progress = data.folds().isEmpty() ? () -> {} : stage("Tuning the linear layer");
    if (!data.constraints().monotone().isEmpty()) {
      return ensemble.blend();
    }
    boolean corrects =
        fitter.isGiven() || ensemble.isCutShort() || !LinearSettings.blendsRegression(settings);
    return corrects
        ? BlendSearch.choose(
            ensemble.blend(),
            data,
            IntStream.range(0, data.searchFolds().size()).mapToObj(ensemble::ofFold).toList(),
            baseline,
            settings,
            progress)
        : ensemble.blend();
  }

  /**
   * Large data is not refitted for its validation rows, unless the saved model would lack the
   * newest.
   */
  private BaseModels fitWithoutTestRows(Dataset data, Ensemble ensemble) {
    Examples rows = data.measured();
    boolean isAsFitted = !data.folds().isEmpty() && rows.rows() == data.folds().get(0).fit().rows();
    boolean needsNewest = data.timeline() != null && !data.savesNewerRows();
    return ensemble.isAsSearched() && (isAsFitted || (data.isLarge() && !needsNewest))
        ? ensemble.ofFold(0)
        : ensemble.fit(rows, stage("Fitting on all training rows"));
  }

  private void describe(Forest forest, Ensemble ensemble, Blend blend) {
    listener.note(
        String.format(
            Locale.ROOT,
            "Trees: %d of depth up to %d%s",
            forest.trees().size(),
            forest.depth(),
            ensemble.isCutShort() && !fitter.isGiven() ? ", all that --rounds allows" : ""));
    if (ensemble.forests().size() > 1) {
      listener.note("Forests: " + String.join("; ", ensemble.forests()));
    }
    var layer = new StringJoiner(", ", "Linear layer: ", "");
    layer.add(Parsers.plain(blend.treeFactor()) + " times the trees' margin");
    if (blend.linearFactor() != 0) {
      layer.add(Parsers.plain(blend.linearFactor()) + " times the regression's");
    }
    if (blend.wideFactor() != 0) {
      layer.add(
          Parsers.plain(blend.wideFactor()) + " times the regression's terms for wide categories");
    }
    if (!blend.correction().equals(Penalties.NONE)) {
      boolean isTuned = !settings.has(LinearSettings.REGULARIZATION);
      layer.add("and a correction" + (isTuned ? " with penalties on " + blend.correction() : ""));
    }
    listener.note(layer.toString());
  }

  /** Announces a stage, and returns a callback that reports each of its steps. */
  private Runnable stage(String name) {
    listener.progress(name, 0);

    var steps = new AtomicInteger();
    return () -> listener.progress(name, steps.incrementAndGet());
  }

  /**
   * Returns the provenance parameters: the settings that were given and those that were tuned, but
   * nothing about the data's location or format.
   */
  private Map<String, String> parameters(
      Dataset data, Ensemble ensemble, FittedModel saved, LinearBaseline baseline, Blend blend) {
    var parameters = new HashMap<String, String>();
    for (SettingGroup group : TrainingSettings.GROUPS) {
      for (Setting<?> setting : group.settings()) {
        List<String> values = settings.given().get(setting.name());
        if (values != null
            && !UNRECORDED.contains(group)
            && !List.of(SplitSettings.TEST, HistorySettings.PAST, HistorySettings.FEATURES)
                .contains(setting)
            && !setting.equals(ColumnSettings.LABEL)) {
          parameters.put(
              InheritedSettings.parameterOf(setting),
              setting.equals(SqlSource.SETTING)
                  ? String.join("\n", settings.all(SqlSource.SETTING))
                  : String.join(setting.equals(FeatureSettings.MONOTONE) ? "\n" : " ", values));
        }
      }
    }
    if (fitter instanceof GivenTrees given) {
      parameters.put(ImportedTrees.ORIGIN, given.source().origin());
    } else {
      ensemble.addParameters(saved.parts().rows(), parameters);
    }
    if (!data.constraints().monotone().isEmpty()) {
      parameters.put(
          Provenance.MONOTONE_COLUMNS,
          IntStream.range(0, data.features().columns().size())
              .filter(column -> data.constraints().direction(data.features(), column) != 0)
              .mapToObj(column -> data.features().columns().get(column).name())
              .collect(Collectors.joining("\n")));
    }
    parameters.put("seed", settings.get(SplitSettings.SEED).toString());
    parameters.put("treeFactor", Parsers.plain(blend.treeFactor()));
    parameters.put("linearFactor", Parsers.plain(blend.linearFactor()));
    parameters.put("wideFactor", Parsers.plain(blend.wideFactor()));
    if (!settings.has(LinearSettings.REGULARIZATION)) {
      parameters.put("linearPenalties", baseline.penalties().toString());
      parameters.put("correctionPenalties", blend.correction().toString());
    }
    if (data.schema().shape() == Table.Shape.NO_HEADER) {
      parameters.put(ModelTables.POSITIONS, Integer.toString(data.schema().columnsInFiles()));
    }
    return parameters;
  }
}
