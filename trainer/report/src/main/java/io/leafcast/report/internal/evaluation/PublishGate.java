package io.leafcast.report.internal.evaluation;

import io.leafcast.LeafcastException;
import io.leafcast.data.internal.open.TableSource;
import io.leafcast.data.internal.settings.ColumnSettings;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.internal.messages.UserText;
import io.leafcast.model.Model;
import io.leafcast.model.internal.definition.Label;
import java.util.Locale;
import java.util.function.Consumer;

/** Compares a model that is about to be published with the live one. */
public record PublishGate(Model live, Model next) {

  /**
   * Fails if the new model has the higher log loss on the rows, and otherwise returns a message
   * with both losses.
   */
  public String check(TableSource data, Settings settings, Consumer<String> warnings) {
    Label ofLive = live.definition().label();
    if (ofLive != null && ofLive.isOppositeOf(next.definition().label())) {
      throw new LeafcastException(
          "the model is not published: it gives the probability of %s, and the live version that of %s; train it with the same positive label, or leave out --gate"
              .formatted(UserText.quote(ofLive.negative()), UserText.quote(ofLive.positive())));
    }
    // A model that names no label is measured by the other's.
    Label label =
        next.definition().label() != null ? next.definition().label() : live.definition().label();
    Settings own = ColumnSettings.withDefaultLabel(settings, label);
    double liveLoss = Evaluation.of(live, data, own, warnings).figures().logLoss();
    Evaluation candidate = Evaluation.of(next, data, own, warnings);
    double loss = candidate.figures().logLoss();
    String both =
        String.format(
            Locale.ROOT,
            "log loss on %s is %.5f, and the live version's %.5f",
            candidate.dataName(),
            loss,
            liveLoss);
    if (!(loss <= liveLoss)) {
      throw new LeafcastException(
          "the model is worse, and is not published: its "
              + both
              + "; train on more or newer rows, or leave out --gate");
    }
    return "The gate is passed: " + both;
  }
}
