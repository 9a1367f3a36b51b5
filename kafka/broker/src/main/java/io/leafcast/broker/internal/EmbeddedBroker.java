package io.leafcast.broker.internal;

import io.leafcast.LeafcastException;
import io.leafcast.WrongCallException;
import java.io.IOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Stream;
import kafka.server.KafkaConfig;
import kafka.server.KafkaRaftServer;
import org.apache.kafka.common.utils.Time;

/**
 * One KRaft node that is both broker and controller, on loopback. Its limits are those of a stock
 * broker, so that what works on it works on a real cluster.
 */
public final class EmbeddedBroker implements AutoCloseable {
  private static final String HOST = "127.0.0.1";
  private static final int NODE = 1;
  private static final int MOST_TRIES = 3;
  private static final int MOST_PORTS_TRIED = 100;
  private static final int LOWEST_PORT = 10_000;
  private static final int LOWEST_EPHEMERAL_PORT = 32_768;
  private static final int HIGHEST_PORT = 65_535;
  private static final String CONTROLLER = "CONTROLLER";

  private final KafkaRaftServer server;
  private final BrokerFolder folder;
  private final int port;

  private EmbeddedBroker(KafkaRaftServer server, BrokerFolder folder, int port) {
    this.server = server;
    this.folder = folder;
    this.port = port;
  }

  /** Starts on the port, or on a free one for 0. The folder's topics outlive the broker. */
  public static EmbeddedBroker start(Path dir, int port) {
    return start(dir, port, Map.of());
  }

  /** The same with further broker settings. The clients' listener is named CLIENTS. */
  public static EmbeddedBroker start(Path dir, int port, Map<String, String> more) {
    // A port that was found free can be taken by another process before the broker binds it.
    for (int tries = 1; ; tries++) {
      try {
        return startOnce(dir, port, more);
      } catch (LeafcastException failure) {
        if (tries == MOST_TRIES || !lostAPort(failure)) {
          throw failure;
        }
      }
    }
  }

  private static boolean lostAPort(Throwable failure) {
    return Stream.iterate(failure, Objects::nonNull, Throwable::getCause)
        .anyMatch(BindException.class::isInstance);
  }

  private static EmbeddedBroker startOnce(Path dir, int port, Map<String, String> more) {
    int clientPort;
    int controllerPort;
    try (ServerSocket clients = bind(port);
        ServerSocket controller = bindBelowEphemeralPorts()) {
      clientPort = clients.getLocalPort();
      controllerPort = controller.getLocalPort();
    } catch (IOException taken) {
      throw new LeafcastException(
          "cannot listen on port "
              + port
              + " ("
              + taken.getMessage()
              + "); if another broker runs there, use it or stop it, or else give another --port",
          taken);
    }
    BrokerFolder folder = BrokerFolder.open(dir);
    try {
      folder.formatIfNew(NODE, CONTROLLER);
      Properties settings = settings(folder.data(), clientPort, controllerPort);
      settings.putAll(more);
      var server = new KafkaRaftServer(new KafkaConfig(settings, false), Time.SYSTEM);
      try {
        server.startup();
      } catch (RuntimeException failure) {
        server.shutdown();
        throw failure;
      }
      return new EmbeddedBroker(server, folder, clientPort);
    } catch (Exception failure) {
      folder.close();
      throw new LeafcastException(
          "the broker did not start in "
              + dir
              + ": "
              + failure.getMessage()
              + "; --verbose shows why",
          failure);
    }
  }

  public String bootstrapServers() {
    return HOST + ":" + port;
  }

  public int port() {
    return port;
  }

  @Override
  public void close() {
    try (folder) {
      server.shutdown();
      server.awaitShutdown();
    }
  }

  /**
   * Kafka halts the JVM if its controller cannot bind its port. A port that the system chose could
   * be handed to another socket before then, so this one is below those that the system hands out.
   */
  private static ServerSocket bindBelowEphemeralPorts() throws IOException {
    for (int tries = 0; tries < MOST_PORTS_TRIED; tries++) {
      try {
        return bind(ThreadLocalRandom.current().nextInt(LOWEST_PORT, LOWEST_EPHEMERAL_PORT));
      } catch (BindException taken) {
        // Try another.
      }
    }
    return bind(0);
  }

  private static ServerSocket bind(int port) throws IOException {
    if (port < 0 || port > HIGHEST_PORT) {
      throw new WrongCallException("--port must be from 0, for any free one, to " + HIGHEST_PORT);
    }
    return new ServerSocket(port, 1, InetAddress.getAllByName(HOST)[0]);
  }

  private static Properties settings(Path data, int clientPort, int controllerPort) {
    String clients = "CLIENTS://" + HOST + ":" + clientPort;
    String controller = HOST + ":" + controllerPort;
    var settings = new Properties();
    settings.put("process.roles", "broker,controller");
    settings.put("node.id", Integer.toString(NODE));
    settings.put("log.dirs", data.toString());
    settings.put("listeners", clients + "," + CONTROLLER + "://" + controller);
    settings.put("advertised.listeners", clients);
    settings.put("listener.security.protocol.map", "CLIENTS:PLAINTEXT,CONTROLLER:PLAINTEXT");
    settings.put("inter.broker.listener.name", "CLIENTS");
    settings.put("controller.listener.names", CONTROLLER);
    settings.put("controller.quorum.voters", NODE + "@" + controller);
    for (String onOneNode :
        List.of(
            "offsets.topic.num.partitions",
            "offsets.topic.replication.factor",
            "transaction.state.log.num.partitions",
            "transaction.state.log.replication.factor",
            "transaction.state.log.min.isr")) {
      settings.put(onOneNode, "1");
    }
    settings.put("group.initial.rebalance.delay.ms", "0");
    // There is no other broker to hand over to, and a killed one should be back soon.
    settings.put("controlled.shutdown.enable", "false");
    settings.put("broker.heartbeat.interval.ms", "500");
    settings.put("broker.session.timeout.ms", "5000");
    settings.put("log.cleaner.dedupe.buffer.size", Integer.toString(8 << 20));
    return settings;
  }
}
