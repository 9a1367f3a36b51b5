package io.leafcast.spark.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.leafcast.ProgressListener;
import io.leafcast.data.internal.binding.AbsentColumns;
import io.leafcast.data.internal.open.Tables;
import io.leafcast.data.internal.sample.PaymentStream;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.history.internal.files.HistorySettings;
import io.leafcast.history.internal.files.LocalHistory;
import io.leafcast.model.Model;
import io.leafcast.report.internal.predictions.Predictions;
import io.leafcast.spark.LocalSpark;
import io.leafcast.trainer.internal.training.TrainingSettings;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("slow")
class SparkHistoryIT {
  private static final ProgressListener QUIET = ProgressListener.SILENT;

  @Test
  void aSplitByTimeIsRehearsedAsItIsLocally(@TempDir Path own) {
    Path payments = new PaymentStream(2, 300).write(own.resolve("payments.csv"), 9_000);
    String flags =
        "--label=fraud --rounds=3 --depth=2 --iterations=3 --time-column=time --history-by=terminal"
            + " --label-delay=1d --ignore=card --engine=spark-gbt";
    var notes = new ArrayList<String>();

    Model model =
        new OnSpark()
            .train(
                List.of(payments.toString()),
                LocalSpark.settings(TrainingSettings.GROUPS, (Object[]) flags.split(" ")),
                new ProgressListener() {
                  @Override
                  public void note(String message) {
                    notes.add(message);
                  }
                });

    assertThat(notes)
        .anyMatch(note -> note.matches("Validation: .* at least 1d after the rows that are fitted"))
        .anyMatch(note -> note.startsWith("Ids left out: terminal"));
    assertThat(model.columns()).doesNotContain("terminal");
    assertThat(model.provenance().measuredOn().orElseThrow())
        .contains("with the label delay of 1d between them");
  }

  /** The rows fill two slices, so keys cross them, and the first of them are in the past too. */
  @Test
  void historyIsTheSameAsItIsLocally(@TempDir Path own) throws IOException {
    assertThat(LocalSpark.SESSION.sparkContext().isLocal()).isTrue();
    var payments = new PaymentStream(1, 100);
    Path past = payments.write(own.resolve("past.csv"), 2_000);
    Path today = payments.write(own.resolve("today.csv"), 11_000);
    Files.write(past, Files.readAllLines(today).subList(1, 200), StandardOpenOption.APPEND);
    String flags =
        "--label=fraud --rounds=3 --depth=3 --validation-share=0 --iterations=3 --time-column=time"
            + " --history-by=card --history-by=terminal --label-delay=1d --past="
            + past;
    Model model =
        new OnSpark()
            .train(
                List.of(today.toString()),
                LocalSpark.settings(
                    TrainingSettings.GROUPS, (Object[]) (flags + " --engine=spark-gbt").split(" ")),
                QUIET);
    Settings settings = Settings.NONE.with(HistorySettings.PAST, past);
    var predictions =
        new Predictions(
            model, new Predictions.Content("m", null, true, false, 0, false), AbsentColumns.NONE);
    var onSpark = new StringWriter();
    var here = new StringWriter();

    new OnSpark()
        .predict(predictions, List.of(today.toString()), settings, new PrintWriter(onSpark), QUIET);
    predictions.write(
        LocalHistory.toScore(model, Tables.open(today), settings, warning -> {}),
        new PrintWriter(here),
        warning -> {});

    assertThat(model.historyColumns()).isNotEmpty();
    assertThat(onSpark.toString().replaceAll("Nanos\":\\d+", "").lines().toList())
        .hasSize(11_000)
        .isEqualTo(here.toString().replaceAll("Nanos\":\\d+", "").lines().toList());

    Path renumbered =
        Files.write(
            own.resolve("renumbered.csv"),
            Files.readAllLines(today).stream()
                .limit(500)
                .map(line -> line.contains("time") ? line : "999" + line)
                .toList());
    assertThatThrownBy(
            () ->
                new OnSpark()
                    .predict(
                        predictions,
                        List.of(today.toString()),
                        Settings.NONE.with(HistorySettings.PAST, renumbered),
                        new PrintWriter(new StringWriter()),
                        QUIET))
        .hasMessageContaining("count twice");
  }
}
