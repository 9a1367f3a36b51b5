package io.leafcast.trainer.internal.imports;

import io.leafcast.LeafcastException;
import io.leafcast.WrongCallException;
import io.leafcast.model.internal.Features;
import io.leafcast.model.internal.Forest;
import io.leafcast.model.internal.Label;
import io.leafcast.model.internal.LinearLayer;
import io.leafcast.model.internal.ModelDefinition;
import io.leafcast.model.internal.Provenance;
import io.leafcast.schemas.internal.BadEventException;
import io.leafcast.trainer.internal.data.Positions;
import io.leafcast.trainer.internal.features.ColumnSettings;
import io.leafcast.trainer.internal.features.FeatureSettings;
import io.leafcast.trainer.internal.linear.LinearSettings;
import io.leafcast.trainer.internal.settings.Settings;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Another library's trees, on Leafcast's slots.
 *
 * @param origin the library and its version, such as "XGBoost 2.0.3"
 * @param objective what the trees fit, where their margin is not the log-odds; else null
 * @param positions the provenance parameters that {@link Positions} reads
 */
public record Imported(
    String origin,
    Features features,
    Forest forest,
    @Nullable String objective,
    @Nullable Label label,
    double threshold,
    Map<String, String> positions) {
  /** The provenance parameter that names the origin. */
  public static final String ORIGIN = "treesFrom";

  static Imported of(ModelDefinition own) {
    return new Imported(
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
              + BadEventException.printable(objective, 60)
              + ", which gives no probability; fit one on its leaves with leafcast train DATA"
              + " --label COL --trees "
              + name);
    }
    var parameters = new HashMap<>(positions);
    parameters.put(ORIGIN, origin);
    return new ModelDefinition(
        FeatureSettings.withUnseenPolicy(features, settings),
        forest,
        LinearLayer.of(forest),
        label(settings),
        settings.has(LinearSettings.THRESHOLD) ? settings.get(LinearSettings.THRESHOLD) : threshold,
        new Provenance(
            parameters, "", Map.of(), Double.NaN, Map.of(), null, new double[0], Map.of()));
  }

  private @Nullable Label label(Settings settings) {
    String column =
        settings.find(ColumnSettings.LABEL).orElse(label == null ? null : label.column());
    if (column == null) {
      settings.refuse(List.of(ColumnSettings.POSITIVE, ImportSettings.NEGATIVE), "needs --label");
      return null;
    }
    if (features.columns().stream().anyMatch(input -> input.name().equals(column))) {
      throw new WrongCallException(
          "--label: " + column + " is one of the model's inputs; name another field");
    }
    String positive =
        settings.find(ColumnSettings.POSITIVE).orElse(label == null ? "1" : label.positive());
    String negative =
        settings.find(ImportSettings.NEGATIVE).orElse(label == null ? "0" : label.negative());
    boolean unpaired =
        settings.has(ColumnSettings.POSITIVE)
            && !settings.has(ImportSettings.NEGATIVE)
            && label == null
            && Label.meaning(positive) != 1;
    if (unpaired || Label.plain(positive).equals(Label.plain(negative))) {
      throw new WrongCallException("give the label's two values, with --positive and --negative");
    }
    return new Label(column, positive, negative, null);
  }
}
