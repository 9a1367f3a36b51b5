package io.leafcast.benchmarks.internal.quality;

import io.leafcast.data.internal.settings.ColumnSettings;
import io.leafcast.data.internal.settings.Settings;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.zip.GZIPInputStream;
import org.jspecify.annotations.Nullable;

/**
 * A public data set, and which of its rows test.
 *
 * @param testRows a file that lists the test rows, counted from 0; with none they are every fifth
 */
public record PublicSet(
    String name, String file, boolean hasHeader, @Nullable String testRows, Settings settings) {
  public static final List<PublicSet> ALL =
      List.of(
          of("criteo", "criteo/clicks-45k.csv", "Label"),
          of("bank", "bank/bank-full.csv", "y"),
          new PublicSet("adult", "adult/adult.data", false, null, label("15")),
          of("magic", "magic/magic04.csv", "label"),
          of("shoppers", "shoppers/online_shoppers_intention.csv", "Revenue"),
          of("give-me-credit", "give-me-credit/cs-training.csv.gz", "SeriousDlqin2yrs"),
          new PublicSet(
              "amazon",
              "amazon/train.csv",
              true,
              "amazon/catboost-test-rows.txt",
              label("ACTION").with(ColumnSettings.CATEGORICAL, "*")));

  /** The files of the training rows and of the test rows. */
  public record Split(Path training, Path test) {}

  static PublicSet named(String name) {
    return ALL.stream().filter(set -> set.name.equals(name)).findAny().orElseThrow();
  }

  /** The arguments of train for a split of it. */
  List<Object> training(Split split, Path model) {
    var args =
        new ArrayList<Object>(
            List.of("train", split.training(), "--test", split.test(), "--out", model));
    settings
        .given()
        .forEach((flag, values) -> args.add("--" + flag + "=" + String.join(",", values)));
    return args;
  }

  private static PublicSet of(String name, String file, String label) {
    return new PublicSet(name, file, true, null, label(label));
  }

  private static Settings label(String column) {
    return Settings.NONE.with(ColumnSettings.LABEL, column);
  }

  public Split split(Path data, Path into) throws IOException {
    List<String> lines;
    try (InputStream raw = Files.newInputStream(data.resolve(file));
        InputStream in = file.endsWith(".gz") ? new GZIPInputStream(raw) : raw) {
      lines =
          new String(in.readAllBytes(), StandardCharsets.UTF_8)
              .lines()
              .filter(line -> !line.isBlank())
              .toList();
    }
    Set<String> listed =
        testRows == null ? Set.of() : Set.copyOf(Files.readAllLines(data.resolve(testRows)));
    int first = hasHeader ? 1 : 0;
    var training = new ArrayList<>(lines.subList(0, first));
    var test = new ArrayList<>(training);
    for (int row = 0; first + row < lines.size(); row++) {
      boolean tests = testRows == null ? row % 5 == 4 : listed.contains(Integer.toString(row));
      (tests ? test : training).add(lines.get(first + row));
    }
    return new Split(
        Files.write(into.resolve(name + ".csv"), training),
        Files.write(into.resolve(name + "-test.csv"), test));
  }
}
