package io.leafcast.system;

import static org.assertj.core.api.Assertions.assertThat;

import io.leafcast.model.Model;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.file.ModelFile;
import io.leafcast.model.internal.values.ValueRules;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Leaving bad trees that a learner has built on, and pruning afterwards. */
@Timeout(300)
@Tag("slow")
class RollbackIT extends OnABroker {
  private List<String> states() throws IOException {
    return Commands.JSON
        .readTree(Commands.run("models", "list", "--json", site.flags()))
        .get("versions")
        .findValuesAsText("state");
  }

  /** Versions 1 and 2 are good, 3 is learnt on 2, 4 is bad, and the rest are learnt on 4. */
  private void publishBadTrees(int learnt) {
    site.publish();
    site.publish();
    site.learnVersions(2, 1);
    site.publish();
    site.learnVersions(4, learnt);
  }

  @Test
  void oneCommandReturnsToGoodTreesAndRevokesAllThatHaveTheBadOnes() throws Exception {
    publishBadTrees(2);
    site.send(4);
    site.learnVersions(4, 2);
    site.send(4);

    Commands.Result plain = Commands.attempt("models", "rollback", site.flags());
    assertThat(plain.err()).contains("version 7 has the same trees as version 8", "--trees");
    assertThat(Commands.run("models", "rollback", "--trees", "--revoke", site.flags()))
        .contains("Version 3 is live", "versions 4 to 8 are revoked");

    site.scoreAll("kafka-streams");
    assertThat(site.tail("scores"))
        .hasSize(8)
        .allMatch(
            score ->
                score.get("version").asInt() == 3
                    && score.get("flags").toString().contains("revoked"));
    assertThat(Commands.run("models", "rollback", "--trees", site.flags()))
        .contains("Version 1 is live");
    assertThat(Commands.attempt("models", "rollback", "--trees", site.flags()).err())
        .contains("no version with other trees");
  }

  @Test
  void aFileThatWasPublishedTwiceHasTheSameTrees() throws Exception {
    site.publish();
    site.publish();
    Path again = site.folder.resolve("again.model");
    Commands.run("models", "get", 2, "--out", again, site.flags());
    Commands.run("publish", again, site.flags());

    assertThat(Commands.run("models", "rollback", "--trees", "--revoke", site.flags()))
        .contains("Version 1 is live", "versions 2, 3 are revoked");
  }

  @Test
  void theSameTreesInAnotherFileAreLeftToo() throws Exception {
    site.publish();
    site.publish();
    site.learnVersions(2, 1);
    Path again = site.folder.resolve("again.model");
    ModelDefinition same = ModelFile.read(site.modelFile(2));
    new Model(same.with(same.features().withRules(ValueRules.DEFAULT))).save(again);
    Commands.run("publish", again, site.flags());

    assertThat(Commands.run("models", "rollback", "--trees", "--revoke", site.flags()))
        .contains("Version 1 is live", "versions 2 to 4 are revoked");
  }

  @Test
  void pruningKeepsAWayBackAndAListIsShortAndNewestFirst() throws Exception {
    publishBadTrees(40);
    List<String> before = states();

    assertThat(Commands.run("models", "prune", "--before=now", "--dry-run", site.flags()))
        .contains("Would prune versions 1, 5 to 42", "Kept versions 2, 3, 43 for a rollback");
    assertThat(states()).isEqualTo(before);
    Commands.Result pruned = Commands.attempt("models", "prune", "--before=now", site.flags());
    assertThat(pruned.out() + pruned.err()).contains("Pruned versions 1, 5 to 42", "Pruning...");

    List<String> listed = Commands.run("models", "list", site.flags()).lines().toList();
    assertThat(listed).hasSizeLessThan(55).last().asString().contains("--all");
    assertThat(listed.get(1)).matches(" +44 +live +4 .*");
    assertThat(Commands.run("models", "rollback", "--trees", site.flags()))
        .contains("Version 3 is live");
  }

  @Test
  void neitherPruningNorAForgottenWaitHarmsTheEventsThatWaitForLabels() throws Exception {
    site.publish();
    site.send(4);
    site.scoreAll("kafka-streams");
    site.learnVersions(1, 1);
    site.publish();
    site.publish();
    try (Child monitor = site.startMonitor("monitor", "--label-wait=60d", "--window=1s")) {
      monitor.awaitText("Joining");
      site.awaitCount(site.topics.metrics(), 1);
    }

    try (Child forgetful = site.startMonitor("monitor")) {
      forgetful.awaitText("Labels are joined by --label-wait 60d");
    }
    assertThat(Commands.run("models", "prune", "--before=now", site.flags()))
        .contains("Nothing to prune", "Kept versions 1 to 3 for events that still wait");
    assertThat(Commands.run("models", "prune", "--before=now", "--ignore-labels", site.flags()))
        .contains("Pruned versions 1, 2");
  }
}
