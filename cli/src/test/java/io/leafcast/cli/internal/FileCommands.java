package io.leafcast.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;

import io.leafcast.data.internal.binding.SentRows;
import io.leafcast.data.internal.binding.StreamInputs;
import io.leafcast.data.internal.open.TableSource;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.model.Model;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;

/** Runs the commands on files that a test writes, with one model at a time. */
abstract class FileCommands {
  @TempDir Path folder;

  Path model() {
    return folder.resolve("m");
  }

  Path file(String name, String header, List<String> rows) throws IOException {
    return Files.write(
        folder.resolve(name), Stream.concat(Stream.of(header), rows.stream()).toList());
  }

  static List<String> rows(int count, IntFunction<String> row) {
    return IntStream.range(0, count).mapToObj(row).collect(Collectors.toList());
  }

  Outcome tryToTrain(Path data, Object... flags) {
    Stream<Object> brief =
        Stream.of(
            "train",
            data,
            "--label=y",
            "--rounds=8",
            "--depth=3",
            "--validation-share=0",
            "--iterations=5",
            "--out",
            model());
    return Outcome.run(Stream.concat(brief, Stream.of(flags)).toArray());
  }

  Model train(Path data, Object... flags) {
    Outcome trained = tryToTrain(data, flags);
    assertThat(trained.code()).as(trained.err()).isZero();
    return Model.load(model());
  }

  Outcome with(String command, Object... args) {
    return Outcome.run(Stream.concat(Stream.of(command, model()), Stream.of(args)).toArray());
  }

  List<Double> probabilities(Object... args) throws IOException {
    return with("predict", args).lines().stream()
        .map(score -> score.get("probability").asDouble())
        .toList();
  }

  /** The rows as {@code send} would send them, with the model live. */
  SentRows sent(Path data, Settings settings, Consumer<String> warnings) {
    return SentRows.forStream(
        new StreamInputs(Optional.of(Model.load(model())), List.of(), true),
        TableSource.of(List.of(data)),
        settings,
        null,
        warnings,
        warnings);
  }
}
