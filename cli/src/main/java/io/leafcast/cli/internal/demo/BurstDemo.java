package io.leafcast.cli.internal.demo;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.leafcast.LeafcastException;
import io.leafcast.data.internal.sample.PaymentStream;
import java.io.IOException;
import java.io.PrintWriter;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeUnit;

/** Asks for decisions over HTTP, as a checkout would, while a card is used again and again. */
final class BurstDemo {
  private static final int PAYMENTS = 6;
  private static final Duration BETWEEN_PAYMENTS = Duration.ofMinutes(3);
  private static final ObjectMapper JSON = new ObjectMapper();

  private BurstDemo() {}

  /**
   * {@code usual} is an ordinary payment, in the order of {@link PaymentStream#COLUMNS}. The
   * thief's follow it.
   */
  static void run(DemoServices services, List<String> usual, PrintWriter out)
      throws IOException, InterruptedException {
    services.pipeline.awaitServing();
    out.format(
        "%n6. A checkout asks %s/v1/score about %s, which is then stolen.%n   Each answer knows of"
            + " the payment before it, and is the score that the log holds.%n",
        services.address(), usual.get(2));
    HttpClient http = HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    for (int number = 0; number < PAYMENTS; number++) {
      Instant time = Instant.parse(usual.get(1)).plus(BETWEEN_PAYMENTS.multipliedBy(number));
      double amount =
          Math.rint(Double.parseDouble(usual.get(4)) * (number == 0 ? 100 : 150 + 30 * number))
              / 100;
      ObjectNode payment =
          JSON.createObjectNode()
              .put("time", time.toString())
              .put("card", usual.get(2))
              .put("terminal", usual.get(3))
              .put("amount", amount);
      HttpRequest request =
          HttpRequest.newBuilder(URI.create(services.address() + "/v1/score"))
              .header("Content-Type", "application/json")
              .POST(HttpRequest.BodyPublishers.ofString(payment.toString()))
              .build();
      long start = System.nanoTime();
      JsonNode answer =
          JSON.readTree(http.send(request, HttpResponse.BodyHandlers.ofString()).body());
      long millis = TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start);
      if (!answer.has("probability")) {
        throw new LeafcastException(
            "the demo's payment got no score: " + answer.path("detail").asText());
      }
      out.format(
          Locale.ROOT,
          "   %s  %7.2f  probability %s  %-8s  in %d ms%n",
          LocalTime.ofInstant(time, ZoneOffset.UTC).truncatedTo(ChronoUnit.MINUTES),
          amount,
          DemoScores.decimal(answer.path("probability").asDouble()),
          answer.path("prediction").asInt() == 1 ? "declined" : "approved",
          millis);
    }
  }
}
