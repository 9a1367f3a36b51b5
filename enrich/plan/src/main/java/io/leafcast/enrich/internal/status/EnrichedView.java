package io.leafcast.enrich.internal.status;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.util.RawValue;
import io.leafcast.enrich.internal.plan.Enrichment;
import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.topics.HeaderNames;
import io.leafcast.kafka.internal.topics.Topics;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** Shows enriched records as JSON, with the names that the plan gives their features. */
public final class EnrichedView {
  private final Cluster cluster;
  private final Topics topics;
  private final Map<Long, String> names = new HashMap<>();

  public EnrichedView(Cluster cluster, Topics topics) {
    this.cluster = cluster;
    this.topics = topics;
  }

  /** {@code event} is the record's value as JSON. */
  public String json(ConsumerRecord<byte[], byte[]> record, String event) {
    ObjectNode shown =
        JsonNodeFactory.instance.objectNode().putRawValue("event", new RawValue(event));
    byte[] header = HeaderNames.last(record.headers(), HeaderNames.HISTORY);
    if (header != null) {
      Enrichment history = Enrichment.read(header);
      ObjectNode features =
          shown
              .put("partition", history.partition())
              .put("offset", history.offset())
              .putObject("history");
      IntStream.range(0, history.values().size())
          .filter(i -> history.id(i) != 0)
          .forEach(i -> features.putPOJO(name(history.id(i)), history.values().get(i)));
      if (history.isRepeat()) {
        shown.put("repeat", true);
      }
      if (!history.problem().isEmpty()) {
        shown.put("problem", history.problem().substring(history.problem().indexOf(' ') + 1));
      }
    }
    return shown.toString();
  }

  /** A feature that is no longer computed has only its id. */
  private String name(long id) {
    if (!names.containsKey(id)) {
      Optional.ofNullable(StatusTopic.read(cluster, topics).plan())
          .ifPresent(
              plan ->
                  plan.featureNames()
                      .forEach(
                          (known, name) ->
                              names.computeIfAbsent(
                                  known,
                                  first ->
                                      names.containsValue(name)
                                          ? name + " #" + Long.toHexString(first)
                                          : name)));
    }
    return names.computeIfAbsent(id, Long::toHexString);
  }
}
