package io.leafcast.pipeline.internal;

import io.leafcast.learner.internal.Hold;
import io.leafcast.learner.internal.Learner;
import io.leafcast.monitor.internal.health.Check;
import io.leafcast.serve.internal.ServeRunner;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The state of the stages that write theirs to no topic, for the dashboard. */
record StageChecks(@Nullable ServeRunner server, @Nullable Learner learner)
    implements Supplier<List<Check>> {
  @Override
  public List<Check> get() {
    return learner == null
        ? List.of(ServeCheck.of(server))
        : List.of(ServeCheck.of(server), check(learner));
  }

  private static Check check(Learner learner) {
    Hold hold = learner.counts().currentHold();
    Check.State state =
        switch (hold.reason()) {
          case LABEL_RATE, OTHER_TREES -> Check.State.WARNING;
          case TOO_FEW_EXAMPLES, NOT_BETTER, MISCALIBRATED -> Check.State.GOOD;
          default -> Check.State.ABSENT;
        };
    return learner
        .problem()
        .map(why -> new Check("Learner", Check.State.BAD, "Not learning: " + why))
        .orElse(new Check("Learner", state, "No release for now: " + hold.text()));
  }
}
