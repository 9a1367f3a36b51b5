package io.leafcast.service.internal.diagnosis;

import io.leafcast.internal.messages.UserText;
import io.leafcast.kafka.internal.clients.Cluster;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.stream.Stream;
import org.apache.kafka.common.Node;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.utils.Utils;

/**
 * Which of the bootstrap addresses and of the advertised brokers answer.
 *
 * @param answering the advertised brokers that answer; if there is none, no further check can run
 * @param brokers how many brokers the cluster advertises
 * @param oldest the oldest version among those that answer
 * @param lacking the needed requests that the first of them does not know
 */
public record Reachability(
    List<Finding> findings,
    List<Node> answering,
    int brokers,
    BrokerProbe.Version oldest,
    List<String> lacking) {
  private static final String CHECK = "brokers";
  private static final int LONGEST_ADDRESS = 300;

  public static Reachability of(Cluster cluster, ExecutorService threads, Deadline deadline) {
    String servers = cluster.settings().getOrDefault(Cluster.SERVERS, "");
    if (servers.contains("@")) {
      return none(
          List.of(
              Finding.failed(
                  CHECK,
                  "a bootstrap address holds a login",
                  "give HOST:PORT to --bootstrap-servers, and put the login in --kafka-config")));
    }
    List<String> addresses =
        Stream.of(servers.split(",", -1))
            .map(String::strip)
            .filter(address -> !address.isEmpty())
            .distinct()
            .toList();
    if (addresses.isEmpty()) {
      return none(
          List.of(
              Finding.failed(
                  CHECK,
                  "no bootstrap address is given",
                  "give HOST:PORT to --bootstrap-servers")));
    }
    Map<String, BrokerProbe.Result> results = askAll(cluster, addresses, threads, deadline);
    List<BrokerProbe.Reached> answers =
        results.values().stream()
            .filter(BrokerProbe.Reached.class::isInstance)
            .map(BrokerProbe.Reached.class::cast)
            .toList();
    var findings = new ArrayList<Finding>();
    results.forEach(
        (address, result) -> findings.add(ofBootstrap(address, result, !answers.isEmpty())));
    if (answers.isEmpty()) {
      return none(findings);
    }
    if (answers.stream().map(BrokerProbe.Reached::clusterId).distinct().count() > 1) {
      findings.add(
          Finding.failed(
              CHECK,
              "the bootstrap addresses belong to different clusters",
              "give --bootstrap-servers the addresses of one cluster"));
      return none(findings);
    }
    BrokerProbe.Reached first = answers.get(0);
    List<String> advertised =
        first.brokers().stream()
            .map(Reachability::address)
            .filter(address -> !results.containsKey(address))
            .toList();
    if (!advertised.isEmpty()) {
      results.putAll(askAll(cluster, advertised, threads, deadline.share(0.7)));
    }
    return ofAdvertised(first, results, findings);
  }

  static String address(Node broker) {
    return Utils.formatAddress(broker.host(), broker.port());
  }

  /** Judges the oldest broker's version. */
  public Finding version() {
    if (!lacking.isEmpty()) {
      return Finding.failed(
          "version",
          "the brokers lack the requests " + String.join(", ", lacking),
          "use a service or a tier that has Kafka's transactions and its admin requests");
    }
    String found =
        (brokers == 1 ? "the broker is Kafka " : "the oldest broker that answers is Kafka ")
            + oldest.range;
    String cure = "upgrade the brokers to Kafka 3.0 or later";
    return switch (oldest) {
      case BEFORE_2_5 ->
          Finding.failed("version", found + ", too old for exactly-once scoring", cure);
      case FROM_2_5 ->
          Finding.warning(
              "version", found + ", so the Flink engine cannot look up its transactions", cure);
      default -> Finding.passed("version", found);
    };
  }

  private static Reachability none(List<Finding> findings) {
    return new Reachability(findings, List.of(), 0, BrokerProbe.Version.BEFORE_2_5, List.of());
  }

  private static Reachability ofAdvertised(
      BrokerProbe.Reached first, Map<String, BrokerProbe.Result> results, List<Finding> findings) {
    var answering = new ArrayList<Node>();
    BrokerProbe.Version oldest = first.version();
    for (Node broker : first.brokers()) {
      String named =
          "broker %d advertises %s"
              .formatted(broker.id(), UserText.printable(address(broker), LONGEST_ADDRESS));
      BrokerProbe.Result result = results.get(address(broker));
      if (result instanceof BrokerProbe.Reached answer
          && answer.clusterId().equals(first.clusterId())) {
        answering.add(broker);
        oldest = answer.version().isBefore(oldest) ? answer.version() : oldest;
        findings.add(Finding.passed(CHECK, named + ", which answers"));
      } else {
        String reason =
            result instanceof BrokerProbe.NoAnswer none
                ? none.reason()
                : "another cluster answers there";
        findings.add(
            Finding.failed(
                CHECK,
                named + ", but " + reason,
                "set advertised.listeners on broker %d to an address at which this machine reaches it, or open the way to that one"
                    .formatted(broker.id())));
      }
    }
    return new Reachability(findings, answering, first.brokers().size(), oldest, first.lacking());
  }

  private static Finding ofBootstrap(
      String address, BrokerProbe.Result result, boolean someAnswer) {
    String shown = UserText.printable(address, LONGEST_ADDRESS);
    if (!(result instanceof BrokerProbe.NoAnswer none)) {
      return Finding.passed(CHECK, "the bootstrap address " + shown + " answers");
    }
    String problem =
        (none.ofSettings() ? "cannot connect to " : "no broker answers at ")
            + shown
            + ": "
            + none.reason();
    if (someAnswer) {
      return Finding.warning(
          CHECK, problem, "mend that broker, or take it out of --bootstrap-servers");
    }
    return Finding.failed(
        CHECK,
        problem,
        none.ofSettings()
            ? "correct the sasl and ssl settings in --kafka-config"
            : "start the broker or correct --bootstrap-servers; for TLS or SASL, set"
                + " security.protocol in --kafka-config");
  }

  /** Once one address has answered, the others get only a part of the time that is left. */
  private static Map<String, BrokerProbe.Result> askAll(
      Cluster cluster, List<String> addresses, ExecutorService threads, Deadline deadline) {
    var firstAnswer = new CompletableFuture<Boolean>();
    var pending = new LinkedHashMap<String, CompletableFuture<BrokerProbe.Result>>();
    for (String address : addresses) {
      pending.put(
          address,
          CompletableFuture.supplyAsync(
                  () -> {
                    BrokerProbe.Result result = BrokerProbe.ask(cluster, address, deadline);
                    if (result instanceof BrokerProbe.Reached) {
                      firstAnswer.complete(true);
                    }
                    return result;
                  },
                  threads)
              // A client without TLS takes a TLS alert for the length of a huge reply.
              .exceptionally(
                  unreadable -> new BrokerProbe.NoAnswer("its reply cannot be read", false)));
    }
    var all = CompletableFuture.allOf(pending.values().toArray(CompletableFuture<?>[]::new));
    try {
      deadline.await(CompletableFuture.anyOf(firstAnswer, all));
      deadline.share(0.25).await(all);
    } catch (TimeoutException late) {
      // The addresses that have not answered are reported as silent.
    }
    var results = new LinkedHashMap<String, BrokerProbe.Result>();
    pending.forEach((address, result) -> results.put(address, result.getNow(BrokerProbe.SILENCE)));
    return results;
  }
}
