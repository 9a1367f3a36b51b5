package io.leafcast.trainer.internal.ensemble;

import io.leafcast.LeafcastException;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.model.internal.definition.Forest;
import io.leafcast.trainer.internal.dataset.Dataset;
import io.leafcast.trainer.internal.dataset.SplitSettings;
import io.leafcast.trainer.internal.examples.Examples;
import io.leafcast.trainer.internal.features.FeaturePlan;
import io.leafcast.trainer.internal.features.TargetEncoding;
import io.leafcast.trainer.internal.trees.TreeFitter;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingQueue;
import org.jspecify.annotations.Nullable;

/**
 * Fits several forests, at once where the booster allows it. The result does not depend on that.
 */
record ForestFits(TreeFitter fitter, Dataset data, FeaturePlan plan) {
  /** Rows to fit on, and the plan with their encodings under the user's seed. */
  record Rows(Examples examples, FeaturePlan encoded) {}

  /** One forest to fit. With validation rows it may stop before its rounds. */
  record Job(Recipe recipe, Rows rows, @Nullable Examples validation, int rounds) {}

  Rows encode(Examples rows, Settings settings) {
    return new Rows(rows, TargetEncoding.add(plan, data, rows, settings));
  }

  /** Returns the jobs' forests. Only the calling thread reports progress. */
  List<Forest> run(List<Job> jobs, Runnable progress) {
    int threads = jobs.size();
    for (Job job : jobs) {
      int features = job.recipe().plan(job.rows().encoded()).treeSlots().length;
      threads = Math.min(threads, fitter.fitsAtOnce(job.rows().examples().rows(), features));
    }
    return threads <= 1
        ? jobs.stream().map(job -> fit(job, progress)).toList()
        : runAtOnce(jobs, threads, progress);
  }

  private List<Forest> runAtOnce(List<Job> jobs, int threads, Runnable progress) {
    var forests = new ArrayList<CompletableFuture<Forest>>();
    var events = new LinkedBlockingQueue<Runnable>();
    ExecutorService workers = Executors.newFixedThreadPool(threads);
    Runnable step =
        () -> {
          if (workers.isShutdown()) {
            throw new CancellationException();
          }
          events.add(progress);
        };
    try {
      jobs.forEach(
          job -> forests.add(CompletableFuture.supplyAsync(() -> fit(job, step), workers)));
      Runnable end = () -> {};
      CompletableFuture<?> all =
          CompletableFuture.allOf(forests.toArray(CompletableFuture[]::new))
              .whenComplete((done, failure) -> events.add(end));
      for (Runnable event = events.take(); !event.equals(end); event = events.take()) {
        event.run();
      }
      all.join();
      return forests.stream().map(CompletableFuture::join).toList();
    } catch (CompletionException failure) {
      if (failure.getCause() instanceof Error error) {
        throw error;
      }
      throw failure.getCause() instanceof RuntimeException cause ? cause : failure;
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
      throw new LeafcastException("training was interrupted", interrupted);
    } finally {

      workers.shutdownNow();
    }
  }

  private Forest fit(Job job, Runnable progress) {
    Settings settings = job.recipe().settings();
    boolean hasOwnSeed =
        !settings.get(SplitSettings.SEED).equals(job.recipe().user().get(SplitSettings.SEED));
    Rows rows = hasOwnSeed ? encode(job.rows().examples(), settings) : job.rows();

    FeaturePlan own = job.recipe().plan(rows.encoded());
    return fitter.fit(
        new TreeFitter.Task(
            rows.examples(),
            job.validation(),
            own,
            data.constraints().translate(settings, own.features(), own.treeSlots()),
            job.rounds(),
            progress));
  }
}
