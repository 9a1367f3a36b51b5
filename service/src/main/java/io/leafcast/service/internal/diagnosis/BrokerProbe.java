package io.leafcast.service.internal.diagnosis;

import io.leafcast.internal.messages.UserText;
import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.clients.KafkaFailures;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.file.FileSystemException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import org.apache.kafka.clients.ApiVersions;
import org.apache.kafka.clients.ClientResponse;
import org.apache.kafka.clients.ClientUtils;
import org.apache.kafka.clients.DefaultHostResolver;
import org.apache.kafka.clients.ManualMetadataUpdater;
import org.apache.kafka.clients.NetworkClient;
import org.apache.kafka.clients.NodeApiVersions;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.Node;
import org.apache.kafka.common.config.ConfigException;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.message.ApiVersionsResponseData;
import org.apache.kafka.common.metrics.Metrics;
import org.apache.kafka.common.protocol.ApiKeys;
import org.apache.kafka.common.requests.MetadataRequest;
import org.apache.kafka.common.requests.MetadataResponse;
import org.apache.kafka.common.utils.LogContext;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.common.utils.Utils;

/**
 * Asks exactly one address for the cluster's brokers. The admin client cannot do that: it moves on
 * to the advertised addresses at once, so a wrong one looks like a broker that is down. Hence this
 * class alone uses the network client that lies under Kafka's public clients.
 */
final class BrokerProbe {
  private static final int POLL_MILLIS = 100;

  /** Kafka has had these for long, but a service that only speaks its protocol may lack some. */
  private static final List<ApiKeys> NEEDED =
      List.of(
          ApiKeys.LIST_OFFSETS,
          ApiKeys.OFFSET_COMMIT,
          ApiKeys.OFFSET_FETCH,
          ApiKeys.JOIN_GROUP,
          ApiKeys.DESCRIBE_GROUPS,
          ApiKeys.CREATE_TOPICS,
          ApiKeys.DESCRIBE_CONFIGS,
          ApiKeys.INIT_PRODUCER_ID,
          ApiKeys.ADD_OFFSETS_TO_TXN,
          ApiKeys.END_TXN);

  /** The latest Kafka release, of those that matter here, whose requests a broker supports. */
  enum Version {
    BEFORE_2_5("older than 2.5"),
    FROM_2_5("2.5 to 2.8"),
    FROM_3_0("3.0 to 3.6"),
    FROM_3_7("3.7 to 3.9"),
    FROM_4_0("4.0 or later");

    final String range;

    Version(String range) {
      this.range = range;
    }

    boolean isBefore(Version other) {
      return compareTo(other) < 0;
    }

    static Version of(NodeApiVersions supported) {
      if (newest(supported, ApiKeys.TXN_OFFSET_COMMIT) < 3) {
        return BEFORE_2_5;
      }
      if (newest(supported, ApiKeys.DESCRIBE_TRANSACTIONS) < 0) {
        return FROM_2_5;
      }
      int produce = newest(supported, ApiKeys.PRODUCE);
      if (produce < 10) {
        return FROM_3_0;
      }
      return produce < 12 ? FROM_3_7 : FROM_4_0;
    }

    private static int newest(NodeApiVersions supported, ApiKeys request) {
      ApiVersionsResponseData.ApiVersion range = supported.apiVersion(request);
      return range == null ? -1 : range.maxVersion();
    }
  }

  /** What came of asking an address. */
  sealed interface Result {}

  /** {@code lacking} names the needed requests that the broker does not know. */
  record Reached(String clusterId, List<Node> brokers, Version version, List<String> lacking)
      implements Result {}

  /** {@code ofSettings} is true where the fault lies in the client's settings or its login. */
  record NoAnswer(String reason, boolean ofSettings) implements Result {}

  static final NoAnswer SILENCE = new NoAnswer("it does not answer in time", false);

  private BrokerProbe() {}

  static Result ask(Cluster cluster, String address, Deadline deadline) {
    try (var metrics = new Metrics()) {
      String host = Utils.getHost(address);
      Integer port = Utils.getPort(address);
      if (host == null || host.isEmpty() || port == null) {
        return new NoAnswer("it is not HOST:PORT", false);
      }
      int tries = InetAddress.getAllByName(host).length;
      var versions = new ApiVersions();
      try (NetworkClient client = open(cluster, metrics, versions)) {
        return exchange(client, new Node(-1, host, port), tries, versions, deadline);
      }
    } catch (UnknownHostException unknown) {
      return new NoAnswer("its host name is unknown", false);
    } catch (NumberFormatException tooLong) {
      return new NoAnswer("it is not HOST:PORT", false);
    } catch (AuthenticationException refused) {
      return new NoAnswer("the login failed: " + KafkaFailures.describe(refused), true);
    } catch (KafkaException | IllegalArgumentException | SecurityException unusable) {
      return new NoAnswer(
          "the client's settings cannot be used: " + withoutSecrets(unusable), true);
    }
  }

  private static NetworkClient open(Cluster cluster, Metrics metrics, ApiVersions versions) {
    var settings = new HashMap<>(cluster.settings());
    settings.put(AdminClientConfig.RECONNECT_BACKOFF_MS_CONFIG, "0");
    settings.put(AdminClientConfig.RECONNECT_BACKOFF_MAX_MS_CONFIG, "0");
    settings.put(AdminClientConfig.METADATA_RECOVERY_STRATEGY_CONFIG, "none");
    return ClientUtils.createNetworkClient(
        new AdminClientConfig(settings),
        "leafcast-doctor",
        metrics,
        "doctor",
        new LogContext(),
        versions,
        Time.SYSTEM,
        1,
        (int) Duration.ofMinutes(1).toMillis(),
        new ManualMetadataUpdater(),
        new DefaultHostResolver());
  }

  /** Each new connection goes to the host's next IP address, so {@code tries} is their number. */
  private static Result exchange(
      NetworkClient client, Node node, int tries, ApiVersions versions, Deadline deadline) {
    int failures = 0;
    while (deadline.millisLeft() > 0 && !Thread.currentThread().isInterrupted()) {
      long now = Time.SYSTEM.milliseconds();
      if (client.ready(node, now)) {
        var noTopics = new MetadataRequest.Builder(List.of(), false);
        client.send(client.newClientRequest(node.idString(), noTopics, now, true), now);
      }
      for (ClientResponse response : client.poll(POLL_MILLIS, now)) {
        if (response.versionMismatch() != null) {
          return new NoAnswer("it is too old for this client, and Leafcast needs Kafka 2.5", false);
        }
        if (response.responseBody() instanceof MetadataResponse metadata
            && !metadata.brokers().isEmpty()) {
          return new Reached(
              String.valueOf(metadata.clusterId()),
              List.copyOf(metadata.brokers()),
              Version.of(versions.get(node.idString())),
              NEEDED.stream()
                  .filter(request -> versions.get(node.idString()).apiVersion(request) == null)
                  .map(request -> request.name)
                  .toList());
        }
      }
      AuthenticationException refused = client.authenticationException(node);
      if (refused != null) {
        throw refused;
      }
      if (client.connectionFailed(node) && ++failures >= tries) {
        return new NoAnswer("it refuses or closes the connection", false);
      }
    }
    return SILENCE;
  }

  /** The parsers of JAAS and of keys quote what they stumble on, so their messages are left out. */
  private static String withoutSecrets(Throwable failure) {
    for (Throwable cause : KafkaFailures.chain(failure)) {
      if (cause instanceof ConfigException) {
        return KafkaFailures.describe(cause);
      }
      if (cause instanceof FileSystemException file) {
        return UserText.quote(String.valueOf(file.getFile())) + " cannot be read";
      }
    }
    return "sasl.jaas.config, a key store or another security setting cannot be read";
  }
}
