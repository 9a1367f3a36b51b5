package io.leafcast.spark.internal.session;

import io.leafcast.ProgressListener;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.trainer.internal.spark.SparkSettings;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.apache.spark.SparkConf;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.sql.SparkSession;

/**
 * The Spark session of one command. A session that already exists is used as it is, and left
 * running.
 */
public final class CommandSession implements AutoCloseable {
  private static final String LOOPBACK = "127.0.0.1";

  public final SparkSession session;
  public final JavaSparkContext context;
  private final boolean owned;
  private final Set<Integer> cachedBefore;
  private final List<Runnable> cleanUps = new ArrayList<>();

  private CommandSession(SparkSession session, boolean owned) {
    this.session = session;
    this.owned = owned;
    context = JavaSparkContext.fromSparkContext(session.sparkContext());
    cachedBefore = Set.copyOf(context.getPersistentRDDs().keySet());
  }

  /** What a command does on Spark. */
  public interface Work<T> {
    T in(CommandSession session) throws IOException;
  }

  /** Runs the work in a session, and explains any failure. */
  public static <T> T run(
      Settings settings, List<String> data, ProgressListener listener, Work<T> work) {
    return SparkFailures.explained(
        settings,
        data,
        () -> {
          try (CommandSession session = open(settings, data, listener)) {
            return work.in(session);
          }
        });
  }

  private static CommandSession open(
      Settings settings, List<String> data, ProgressListener listener) {
    if (SparkSession.getDefaultSession().isDefined()) {
      return new CommandSession(SparkSession.getDefaultSession().get(), false);
    }
    SparkConf conf = conf(settings);
    settings.find(SparkSettings.MASTER).ifPresent(conf::setMaster);
    conf.setIfMissing("spark.master", "local[*]")
        .setIfMissing("spark.app.name", "leafcast")
        .setIfMissing("spark.ui.showConsoleProgress", "false")
        // A shard's rows are in memory at once, and Parquet unpacks to many times its size.
        .setIfMissing("spark.sql.files.maxPartitionBytes", "32m")
        // Kryo can deserialize neither records nor immutable lists.
        .set("spark.serializer", "org.apache.spark.serializer.JavaSerializer");
    String master = conf.get("spark.master");
    if (master.startsWith("local")) {
      conf.setIfMissing("spark.driver.host", LOOPBACK).setIfMissing("spark.ui.enabled", "false");
    }
    if (!master.matches("local(\\[.*])?") && !conf.contains("spark.submit.deployMode")) {
      conf.set(
          "spark.jars",
          ownJar() + (conf.contains("spark.jars") ? "," + conf.get("spark.jars") : ""));
    }
    if (DataLocation.all(data, settings).anyMatch(DataLocation::isTable)
        && CommandSession.class.getResource("/org/apache/spark/sql/hive/HiveExternalCatalog.class")
            != null) {
      conf.setIfMissing("spark.sql.catalogImplementation", "hive");
    }
    listener.progress("Starting Spark on " + master, 0);
    return new CommandSession(SparkSession.builder().config(conf).getOrCreate(), true);
  }

  /** Returns spark-submit's properties, overridden by the command's own. */
  static SparkConf conf(Settings settings) {
    var conf = new SparkConf();
    DataLocation.resolved(settings, SparkSettings.CONF).forEach(conf::set);
    return conf;
  }

  /** The count of tasks that can run at once. */
  public int slots() {
    return Math.max(
        1, context.defaultParallelism() / context.getConf().getInt("spark.task.cpus", 1));
  }

  public void onClose(Runnable cleanUp) {
    cleanUps.add(cleanUp);
  }

  @Override
  public void close() {
    cleanUps.forEach(Runnable::run);
    if (owned) {
      session.stop();
    } else {
      context
          .getPersistentRDDs()
          .forEach(
              (id, cached) -> {
                if (!cachedBefore.contains(id)) {
                  cached.unpersist(false);
                }
              });
    }
  }

  private static String ownJar() {
    return CommandSession.class.getProtectionDomain().getCodeSource().getLocation().toString();
  }
}
