package io.leafcast.importer.internal.booster;

import io.leafcast.LeafcastException;
import io.leafcast.data.internal.binding.PositionalColumns;
import io.leafcast.data.internal.settings.ScoringSettings;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.internal.messages.UserText;
import io.leafcast.model.internal.definition.Features;
import io.leafcast.model.internal.definition.Forest;
import io.leafcast.model.internal.definition.Label;
import io.leafcast.model.internal.definition.LinearLayer;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.definition.Provenance;
import io.leafcast.model.internal.definition.Review;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Another library's trees, on Leafcast's slots.
 *
 * @param origin the library and its version, such as "XGBoost 2.0.3"
 * @param objective what the trees fit, where their margin is not the log-odds; else null
 * @param positions the provenance parameters that {@link PositionalColumns} reads
 */
public record ImportedTrees(
    String origin,
    Features features,
    Forest forest,
    @Nullable String objective,
    @Nullable Label label,
    double threshold,
    Map<String, String> positions) {
  /** The provenance parameter that names the origin. */
  public static final String ORIGIN = "treesFrom";

  /** The objectives that LightGBM and XGBoost record when the loss was the user's own function. */
  private static final Set<String> OF_CUSTOM_LOSSES =
      Set.of("custom", "reg:squarederror", "reg:linear");

  public static ImportedTrees of(ModelDefinition own) {
    return new ImportedTrees(
        "Leafcast",
        own.features(),
        own.forest(),
        null,
        own.label(),
        own.threshold(),
        own.provenance().parameters());
  }

  /** The model that scores as the source does. */
  public ModelDefinition model(String name, Settings settings) {
    if (objective != null) {
      throw new LeafcastException(
          name
              + " is not a binary classifier: its objective is "
              + UserText.printable(objective, 60)
              + ", which gives no probability; fit one on its leaves with leafcast train, and"
              + " pass --trees "
              + name
              + (OF_CUSTOM_LOSSES.contains(objective)
                  ? "; or, if a custom loss made its raw score the log-odds, pass --log-odds"
                  : ""));
    }
    var parameters = new HashMap<>(positions);
    parameters.put(ORIGIN, origin);
    ImportedLabel outcome = ImportedLabel.of(label, features, settings);
    Forest trees = outcome.isReversed() ? forest.rescaled(-1, -0.0) : forest;
    return new ModelDefinition(
        ScoringSettings.withUnseenPolicy(features, settings),
        trees,
        LinearLayer.of(trees),
        outcome.label(),
        settings.has(ScoringSettings.THRESHOLD)
            ? settings.get(ScoringSettings.THRESHOLD)
            : outcome.isReversed() ? 1 - threshold : threshold,
        new Provenance(
            parameters,
            "",
            Map.of(),
            Double.NaN,
            Map.of(),
            null,
            new double[0],
            Map.of(),
            Review.NONE,
            new long[0],
            null));
  }
}
