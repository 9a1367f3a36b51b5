package io.leafcast.benchmarks.internal.history;

import io.leafcast.service.flink.internal.LocalCluster;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.stream.Stream;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.table.api.TableEnvironment;

/**
 * The features of {@link HistoryPeers} in Flink SQL. One SELECT may have only one OVER window, so
 * six are nested. The state is on the heap, which is the fastest that Flink has.
 */
public final class OverWindows {
  private OverWindows() {}

  /** Takes the brokers, the input, the output and a folder for the checkpoints. */
  public static void main(String[] args) throws InterruptedException, ExecutionException {
    var settings =
        new HashMap<>(
            Map.of(
                "parallelism.default", "1",
                "pipeline.object-reuse", "true",
                "execution.checkpointing.interval", "10s",
                "execution.checkpointing.dir", LocalCluster.uri(Path.of(args[3])),
                "restart-strategy.type", "none"));
    Stream.of("rest.bind-address", "jobmanager.bind-host", "taskmanager.bind-host")
        .forEach(name -> settings.put(name, "127.0.0.1"));
    TableEnvironment sql = TableEnvironment.create(Configuration.fromMap(settings));
    String kafka =
        "'connector' = 'kafka', 'format' = 'json', 'properties.bootstrap.servers' = '%s', 'topic' ="
            + " '%s'";
    sql.executeSql(
        """
        CREATE TABLE payments (
          id BIGINT, `time` TIMESTAMP_LTZ(3), card STRING, terminal STRING, amount DOUBLE,
          WATERMARK FOR `time` AS `time`)
        WITH (%s, 'scan.startup.mode' = 'earliest-offset', 'json.timestamp-format.standard' = 'ISO-8601')
        """
            .formatted(kafka.formatted(args[0], args[1])));
    String query = "SELECT * FROM payments";
    for (String key : HistoryPeers.KEYS) {
      for (int days : HistoryPeers.DAYS) {
        query =
            """
            SELECT *, COUNT(*) OVER w AS count_%1$s%2$d, AVG(amount) OVER w AS mean_%1$s%2$d FROM (%3$s)
            WINDOW w AS (PARTITION BY %1$s ORDER BY `time` RANGE INTERVAL '%2$d' DAY PRECEDING)
            """
                .formatted(key, days, query);
      }
    }
    sql.executeSql(
            """
            CREATE TABLE enriched WITH (%s, 'sink.delivery-guarantee' = 'exactly-once',
              'sink.transactional-id-prefix' = '%s', 'properties.transaction.timeout.ms' = '600000',
              'properties.batch.size' = '262144') AS %s
            """
                .formatted(kafka.formatted(args[0], args[2]), args[2], query))
        .await();
  }
}
