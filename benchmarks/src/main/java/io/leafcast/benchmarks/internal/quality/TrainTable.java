package io.leafcast.benchmarks.internal.quality;

import io.leafcast.benchmarks.internal.harness.Builds;
import io.leafcast.benchmarks.internal.harness.ChildJvm;
import io.leafcast.benchmarks.internal.harness.Report;
import io.leafcast.benchmarks.internal.harness.Spread;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;

/** Times train on public data, beside the last release and LightGBM. */
public final class TrainTable {
  private TrainTable() {}

  public static void print(Builds builds, Path data, Path folder, Report report)
      throws IOException, InterruptedException {
    PublicSet clicks = PublicSet.named("criteo");
    Path payments = data.resolve("transactions/transactions.csv.gz");
    if (!Files.exists(data.resolve(clicks.file())) || !Files.exists(payments)) {
      report.line("No public data in " + data + "; name its folder with --data");
      return;
    }
    PublicSet.Split split = clicks.split(data, folder);
    Path model = folder.resolve("trained.model");
    Builds.startTable(
        report, "Seconds to train on 36,672 clicks, and on 585,177 payments with history");
    var ofPeer = new ArrayList<Double>();
    double own =
        builds.compare(
            report,
            "train",
            launcher -> {
              if (launcher.equals(builds.current())) {
                ofPeer.add(LightGbmQuality.run(clicks, split).seconds());
              }
              return ChildJvm.launched(launcher, clicks.training(split, model)).seconds("");
            });
    builds.compare(
        report,
        "trainWithHistory",
        launcher ->
            ChildJvm.launched(
                    launcher,
                    "train",
                    payments,
                    "--label=TX_FRAUD",
                    "--time-column=TX_DATETIME",
                    "--history-by=CUSTOMER_ID,TERMINAL_ID",
                    "--label-delay=7d",
                    "--out",
                    model)
                .seconds(""));
    report.line("\nLightGBM's whole process on the clicks: " + Spread.of(ofPeer).text(2));
    report.ratio("trainTimeOverLightGbms", own / Spread.of(ofPeer).median());
  }
}
