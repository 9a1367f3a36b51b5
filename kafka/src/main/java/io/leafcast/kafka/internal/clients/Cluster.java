package io.leafcast.kafka.internal.clients;

import io.leafcast.LeafcastException;
import io.leafcast.WrongCallException;
import java.io.Serializable;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.DescribeClusterOptions;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/** How to reach Kafka: the user's client settings, from which every client is made. */
public record Cluster(Map<String, String> settings) implements Serializable {
  public static final String SERVERS = "bootstrap.servers";

  private static final int REFUSED_MILLIS = 3000;

  /** Where something listens, a starved processor on either side can take this long to answer. */
  private static final int LISTENING_MILLIS = 20_000;

  /** Settings that identify an application, which a standalone client must not inherit. */
  private static final Set<String> APPLICATION_SETTINGS =
      Set.of("group.id", "group.instance.id", "transactional.id", "client.id");

  public Cluster {
    settings = Map.copyOf(settings);
    if (settings.getOrDefault(SERVERS, "").isBlank()) {
      throw new WrongCallException("the Kafka settings have no " + SERVERS);
    }
  }

  /** Returns a consumer that belongs to no group. {@code fixed} overrides the user's settings. */
  public KafkaConsumer<byte[], byte[]> consumer(Map<String, ?> fixed) {
    Map<String, Object> all = with(fixed);
    all.put(ConsumerConfig.ENABLE_AUTO_COMMIT_CONFIG, "false");
    all.put(ConsumerConfig.ALLOW_AUTO_CREATE_TOPICS_CONFIG, "false");
    return new KafkaConsumer<>(all, new ByteArrayDeserializer(), new ByteArrayDeserializer());
  }

  /** A consumer of committed records that never skips any, and whose fetches return quickly. */
  public KafkaConsumer<byte[], byte[]> committedReader() {
    return committedReader(Map.of());
  }

  /** The same with further settings. */
  public KafkaConsumer<byte[], byte[]> committedReader(Map<String, String> more) {
    var fixed = new HashMap<String, String>();
    fixed.put("isolation.level", "read_committed");
    fixed.put("auto.offset.reset", "earliest");
    fixed.put("fetch.max.wait.ms", "50");
    fixed.putAll(more);
    return consumer(fixed);
  }

  public KafkaProducer<byte[], byte[]> producer(Map<String, String> fixed) {
    Map<String, Object> all = with(fixed);
    all.put(ProducerConfig.ACKS_CONFIG, "all");
    all.put(ProducerConfig.ENABLE_IDEMPOTENCE_CONFIG, "true");
    return new BurstProducer(all);
  }

  public Admin admin() {
    return Admin.create(with(Map.of()));
  }

  /** An admin client for frequent small questions, which soon tries another broker if one hangs. */
  public Admin impatientAdmin() {
    return Admin.create(
        with(Map.of("request.timeout.ms", "3000", "default.api.timeout.ms", "10000")));
  }

  /** Leaves out the bootstrap addresses that stay silent while another answers. */
  public Cluster withoutSilentAddresses() {
    if (addresses().size() < 2) {
      return this;
    }
    try {
      return at(
          String.join(
              ",", BootstrapProbe.withoutSilent(addresses(), address -> at(address).answers())));
    } catch (InterruptedException interrupted) {
      throw new InterruptException(interrupted);
    }
  }

  /** Fails within seconds if no broker accepts this client, with the cause and what to do. */
  public void checkReachable() {
    Admin admin = openAdmin();
    try {
      await(
          admin
              .describeCluster(
                  new DescribeClusterOptions()
                      .timeoutMs(
                          addresses().stream().allMatch(BootstrapProbe::refuses)
                              ? REFUSED_MILLIS
                              : LISTENING_MILLIS))
              .clusterId());
    } catch (AuthenticationException refused) {
      throw new LeafcastException(
          "the broker at %s refused the login (%s); check --kafka-config"
              .formatted(this, refused.getMessage()),
          refused);
    } catch (InterruptException interrupted) {
      throw interrupted;
    } catch (KafkaException silent) {
      throw new UnreachableException(
          ("no broker answers at %s; check --bootstrap-servers (and --kafka-config, for TLS or"
                  + " SASL), or start one with: leafcast broker")
              .formatted(this),
          silent);
    } finally {
      admin.close(Duration.ZERO);
    }
  }

  /**
   * Waits for the result of a client's request, and rethrows a failure as a {@link KafkaException}.
   */
  public static <T> T await(Future<T> pending) {
    return await(pending, Long.MAX_VALUE);
  }

  /** The same, and a lack of time is a failure too. */
  public static <T> T await(Future<T> pending, long millis) {
    try {
      return pending.get(millis, TimeUnit.MILLISECONDS);
    } catch (java.util.concurrent.TimeoutException late) {
      throw new TimeoutException("no answer in time");
    } catch (InterruptedException interrupted) {
      throw new InterruptException(interrupted);
    } catch (ExecutionException failed) {
      throw failed.getCause() instanceof KafkaException kafka ? kafka : new KafkaException(failed);
    }
  }

  /** Returns only the brokers' addresses, since the settings may hold secrets. */
  @Override
  public String toString() {
    return String.valueOf(settings.get(SERVERS));
  }

  private Admin openAdmin() {
    try {
      return admin();
    } catch (KafkaException unusable) {
      Throwable cause = unusable;
      while (cause.getCause() != null && !(cause instanceof IllegalArgumentException)) {
        cause = cause.getCause();
      }
      // The JAAS parser quotes the text that it stumbles on, which may be a password.
      String why =
          cause instanceof IllegalArgumentException && settings.containsKey("sasl.jaas.config")
              ? "sasl.jaas.config or another security setting cannot be read"
              : cause
                  .toString()
                  .replaceFirst("^[\\w.]+\\.", "")
                  .replaceFirst("^ConfigException: ", "");
      String message =
          "cannot connect to %s (%s); check --bootstrap-servers and --kafka-config"
              .formatted(this, why);
      // A broker's name may resolve only once its container has started.
      throw why.startsWith("No resolvable bootstrap")
          ? new UnreachableException(message, null)
          : new LeafcastException(message);
    }
  }

  private Map<String, Object> with(Map<String, ?> fixed) {
    var all = new HashMap<String, Object>(settings);
    all.keySet().removeAll(APPLICATION_SETTINGS);
    all.putAll(fixed);
    return all;
  }

  private List<String> addresses() {
    return List.of(toString().strip().split("\\s*,\\s*"));
  }

  private Cluster at(String servers) {
    var changed = new HashMap<>(settings);
    changed.put(SERVERS, servers);
    return new Cluster(changed);
  }

  /** A refused login is an answer too. */
  private boolean answers() {
    try {
      checkReachable();
      return true;
    } catch (LeafcastException failure) {
      return !(failure instanceof UnreachableException);
    }
  }
}
