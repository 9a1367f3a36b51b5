package io.leafcast.cli.internal.doctor;

import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.clients.KafkaFailures;
import io.leafcast.kafka.internal.offsets.ApplicationIds;
import io.leafcast.kafka.internal.topics.OptionalSettings;
import io.leafcast.kafka.internal.topics.TopicSetup;
import io.leafcast.kafka.internal.topics.Topics;
import io.leafcast.service.internal.diagnosis.ClusterView;
import io.leafcast.service.internal.diagnosis.Finding;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.apache.kafka.clients.admin.NewTopic;

/** Checks what a managed service may lack for the monitor, for enrich and for large requests. */
final class ManagedService {
  private static final String CHECK = "service";

  /** Event Hubs tells no client of this limit, and hangs up on a larger request. */
  private static final int EVENT_HUBS_BYTES = 1_046_528;

  private ManagedService() {}

  /** It says nothing where all is as on Apache's own broker. */
  static List<Finding> check(ClusterView view, Topics topics) {
    var findings = new ArrayList<>(ofSettings(view.cluster));
    String prefix = ApplicationIds.ofMonitor(topics.name()) + "-doctor";
    for (Map<String, String> settings :
        List.of(
            Map.of("cleanup.policy", "compact", "message.timestamp.type", "CreateTime"),
            Map.of("cleanup.policy", "delete", "retention.ms", "-1"))) {
      refusal(view, prefix, settings)
          .ifPresent(
              why ->
                  findings.add(
                      Finding.failed(
                          CHECK,
                          "the monitor and enrich keep their state in topics with %s, which the cluster refuses (%s)"
                              .formatted(new TreeMap<>(settings), why),
                          "have the cluster's policy allow those settings for topics that start"
                              + " with leafcast-")));
    }
    if (!view.cluster.settings().containsKey("compression.type")
        && refusal(
                view,
                topics.scores() + "-doctor",
                Map.of("compression.type", TopicSetup.SCORE_CODEC))
            .isPresent()) {
      findings.add(
          Finding.warning(
              CHECK,
              "a topic cannot name its compression here, so scores take about twice the bytes",
              "set compression.type=lz4 in --kafka-config"));
    }
    return findings;
  }

  static List<Finding> ofSettings(Cluster cluster) {
    String size = cluster.settings().getOrDefault("max.request.size", "").strip();
    boolean fits =
        size.matches("\\d{1,9}")
            && Integer.parseInt(size) < EVENT_HUBS_BYTES
            && cluster.settings().getOrDefault("compression.type", "").matches("none|gzip");
    return fits || !cluster.toString().contains(".servicebus.")
        ? List.of()
        : List.of(
            Finding.failed(
                CHECK,
                "Event Hubs takes neither a request of 1 MiB nor lz4",
                "set max.request.size=1000000 and compression.type=none in --kafka-config"));
  }

  private static Optional<String> refusal(
      ClusterView view, String topic, Map<String, String> settings) {
    return view.refusalToCreate(
            new NewTopic(topic, Optional.of(1), Optional.empty()).configs(settings))
        .filter(OptionalSettings::isOfASetting)
        .map(KafkaFailures::describe);
  }
}
