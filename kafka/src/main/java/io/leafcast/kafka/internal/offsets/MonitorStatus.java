package io.leafcast.kafka.internal.offsets;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.topics.HeaderNames;
import java.util.Optional;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What the monitor says of itself in the headers of each Metrics record, so that other commands can
 * read it with no registry.
 *
 * @param labelWait in milliseconds
 * @param waitingSince no event before this time still waits for its label
 * @param settings those about labels, as a JSON object
 * @param respelledFrom events from this time on are placed in the join by their ids' joined
 *     spelling. Earlier ones are placed by the id as written, where a monitor that did not respell
 *     ids has left their labels. After such a monitor's record it is the present time.
 */
public record MonitorStatus(
    String applicationId, long labelWait, long waitingSince, long respelledFrom, String settings) {
  private static final Logger LOG = LoggerFactory.getLogger(MonitorStatus.class);
  private static final String ID = HeaderNames.PREFIX + "monitor";
  private static final String WAIT = HeaderNames.PREFIX + "label-wait";
  private static final String SINCE = HeaderNames.PREFIX + "waiting-since";
  private static final String RESPELLED = HeaderNames.PREFIX + "respelled-from";

  /**
   * Reads the last Metrics record. It is empty if there is none, or an earlier release wrote it.
   */
  public static Optional<MonitorStatus> read(Cluster cluster, String metricsTopic) {
    try {
      return LastRecord.of(cluster, metricsTopic).flatMap(record -> of(record.headers()));
    } catch (AuthorizationException hidden) {
      LOG.warn("This user may not read {}, so the monitor's label wait is not known", metricsTopic);
      return Optional.empty();
    }
  }

  public static Optional<MonitorStatus> of(Headers headers) {
    String id = text(headers, ID);
    String respelled = text(headers, RESPELLED);
    try {
      return Optional.of(
          new MonitorStatus(
              id,
              Long.parseLong(text(headers, WAIT)),
              Long.parseLong(text(headers, SINCE)),
              respelled.isEmpty() ? System.currentTimeMillis() : Long.parseLong(respelled),
              text(headers, HeaderNames.SETTINGS)));
    } catch (NumberFormatException absent) {
      return Optional.empty();
    }
  }

  public Headers headers() {
    return new RecordHeaders()
        .add(ID, applicationId.getBytes(UTF_8))
        .add(WAIT, Long.toString(labelWait).getBytes(UTF_8))
        .add(SINCE, Long.toString(waitingSince).getBytes(UTF_8))
        .add(RESPELLED, Long.toString(respelledFrom).getBytes(UTF_8))
        .add(HeaderNames.SETTINGS, settings.getBytes(UTF_8));
  }

  private static String text(Headers headers, String name) {
    byte[] value = HeaderNames.last(headers, name);
    return value == null ? "" : new String(value, UTF_8);
  }
}
