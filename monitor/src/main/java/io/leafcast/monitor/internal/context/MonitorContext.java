package io.leafcast.monitor.internal.context;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.leafcast.kafka.internal.offsets.MonitorStatus;
import io.leafcast.kafka.internal.records.RecordDecoder;
import io.leafcast.model.internal.kernel.CompiledModel;
import io.leafcast.modeltopic.internal.entries.ReleaseSchedule;
import io.leafcast.monitor.internal.state.Message;
import io.leafcast.schemas.internal.score.ScoreWriter;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import org.apache.kafka.common.errors.InterruptException;
import org.jspecify.annotations.Nullable;

/**
 * The settings and services that the monitor's processors need from outside their topology.
 *
 * @param respelledFrom as in {@link MonitorStatus}
 * @param watermark supplies the latest watermark, or null before the first; its partition is not
 *     used
 */
public record MonitorContext(
    MonitorJob job,
    JoinRules rules,
    RecordDecoder decoder,
    Models models,
    Supplier<Message.@Nullable Watermark> watermark,
    Output output,
    MonitorCounts counts,
    long respelledFrom) {
  /** What the monitor needs of the model topic. */
  public interface Models {
    /** Returns a version's model, or null if it is unknown, pruned or damaged. */
    @Nullable CompiledModel version(int version) throws InterruptedException;

    Optional<ReleaseSchedule.Span> span(int release);
  }

  /** The encoders for the examples and metrics topics, and the size limit of an example. */
  public record Output(
      Supplier<ScoreWriter> examples, Function<ObjectNode, byte[]> metrics, int largestExample) {}

  public String name() {
    return job.deployment().topics().name();
  }

  public @Nullable CompiledModel model(int version) {
    try {
      return models.version(version);
    } catch (InterruptedException interrupted) {
      throw new InterruptException(interrupted);
    }
  }
}
