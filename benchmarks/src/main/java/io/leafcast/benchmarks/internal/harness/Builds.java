package io.leafcast.benchmarks.internal.harness;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** The launchers of the last release's archive and of this build's. */
public record Builds(Path released, Path current) {
  /** A figure of one build, of which less is better. */
  public interface Cost {
    double of(Path launcher) throws IOException, InterruptedException;
  }

  /**
   * Unpacks this build into the folder. Each launcher is run once, since it prepares itself then.
   */
  public static Builds of(String release, Path folder) throws IOException, InterruptedException {
    try (Stream<Path> built = Files.list(ChildJvm.ROOT.resolve("distribution/target"))) {
      Path archive =
          built.filter(file -> file.toString().endsWith(".tar.gz")).findAny().orElseThrow();
      ChildJvm.outputOf(
          "tar", "-xzf", archive.toString(), "-C", folder.toString(), "--strip-components=1");
    }
    var builds =
        new Builds(
            ChildJvm.buildRelease(release).resolve("bin/leafcast"), folder.resolve("bin/leafcast"));
    for (Path launcher : List.of(builds.released, builds.current)) {
      ChildJvm.launched(launcher, "--help").seconds("");
    }
    return builds;
  }

  public static void startTable(Report report, String title) {
    report.table(title, List.of("Work", "Last release", "This build", "Times as fast"));
  }

  /**
   * Prints a row, and returns this build's median. The builds take turns, so that a change in the
   * machine's speed meets both.
   */
  public double compare(Report report, String name, Cost cost)
      throws IOException, InterruptedException {
    var before = new ArrayList<Double>();
    var now = new ArrayList<Double>();
    while (now.size() < Spread.STARTS) {
      before.add(cost.of(released));
      now.add(cost.of(current));
    }
    double ratio = Spread.of(before).median() / Spread.of(now).median();
    report.row(
        List.of(
            name,
            Spread.of(before).text(2),
            Spread.of(now).text(2),
            report.ratio(name + "VsRelease", ratio)));
    return Spread.of(now).median();
  }
}
