package io.leafcast.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/** A session of headless Chromium, driven by WebDriver. It can reach nothing but loopback. */
final class Browser implements AutoCloseable {
  private static final List<String> FLAGS =
      List.of(
          "--headless",
          "--no-sandbox",
          "--disable-gpu",
          "--disable-background-networking",
          "--disable-component-update",
          "--no-proxy-server",
          "--lang=en-US",
          "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1");
  private static final int HEIGHT = 900;

  private final HttpClient http =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
  private final Child driver;
  private String session;
  private int width;

  private Browser(Path folder) throws IOException {
    int port = Commands.freePort();
    driver = Child.of(folder, "chromedriver", "--port=" + port);
    try {
      driver.awaitText("started successfully on port " + port);
      session = "http://127.0.0.1:" + port + "/session";
      var options =
          Map.of("args", Child.words(FLAGS, "--user-data-dir=" + folder.resolve("browser")));
      session +=
          "/"
              + post(
                      "",
                      Map.of(
                          "capabilities",
                          Map.of("alwaysMatch", Map.of("goog:chromeOptions", options))))
                  .get("sessionId")
                  .asText();
      resize(1280);
    } catch (RuntimeException | AssertionError failure) {
      close();
      throw failure;
    }
  }

  /** Skips the test where there is no Chromium. */
  static Browser in(Path folder) throws IOException, InterruptedException {
    Child.needs(folder, "chromedriver", "--version");
    return new Browser(folder);
  }

  void open(String address) {
    post("/url", Map.of("url", address));
  }

  /** Returns a dashboard as its scripts have left it, once it has fresh figures. */
  String page(String address) {
    open(address);
    awaitText("#health", "Measuring");
    return run("return document.documentElement.outerHTML").asText();
  }

  String address() {
    return run("return location.href").asText();
  }

  /** Runs the body of a function, which has the further values as {@code arguments}. */
  JsonNode run(String script, Object... values) {
    return post("/execute/sync", Map.of("script", script, "args", List.of(values)));
  }

  /** The visible text of all that a selector finds, with each run of white space as one space. */
  String text(String selector) {
    return run(
            "return [...document.querySelectorAll(arguments[0])].filter(each =>"
                + " each.checkVisibility()).map(each => each.innerText).join(' ').replace(/\\s+/g,"
                + " ' ').trim()",
            selector)
        .asText();
  }

  void awaitText(String selector, String... parts) {
    Site.patiently()
        .pollInterval(Duration.ofMillis(300))
        .untilAsserted(() -> assertThat(text(selector)).contains(parts));
  }

  void click(String selector) {
    post(element(selector) + "/click", Map.of());
  }

  /** Gives an element the focus, which it must be able to take, and presses keys. */
  void type(String selector, String keys) {
    post(element(selector) + "/value", Map.of("text", keys));
  }

  /** Moves the mouse to a share of an element's width. */
  void hover(String selector, double share) {
    mouse(move(selector, share));
  }

  void drag(String selector, double from, double to) {
    mouse(
        move(selector, from),
        Map.of("type", "pointerDown", "button", 0),
        move(selector, (from + to) / 2),
        move(selector, to),
        Map.of("type", "pointerUp", "button", 0));
  }

  void resize(int pixels) {
    width = pixels;
    devTools(
        "Emulation.setDeviceMetricsOverride",
        Map.of("width", width, "height", HEIGHT, "deviceScaleFactor", 1, "mobile", false));
  }

  /** It is "light" or "dark". */
  void colorScheme(String scheme) {
    devTools(
        "Emulation.setEmulatedMedia",
        Map.of("features", List.of(Map.of("name", "prefers-color-scheme", "value", scheme))));
  }

  /** Saves a picture of the whole page in the module's target folder. */
  void photograph(String name) throws IOException {
    int height = run("return document.documentElement.scrollHeight").asInt();
    JsonNode picture =
        devTools(
            "Page.captureScreenshot",
            Map.of(
                "captureBeyondViewport",
                true,
                "clip",
                Map.of("x", 0, "y", 0, "width", width, "height", height, "scale", 1)));
    Files.write(
        Commands.ROOT.resolve("distribution/target/" + name + ".png"),
        picture.get("data").binaryValue());
  }

  @Override
  public void close() {
    ProcessHandle.of(driver.pid())
        .ifPresent(process -> process.descendants().forEach(ProcessHandle::destroyForcibly));
    driver.close();
  }

  private Map<String, Object> move(String selector, double share) {
    JsonNode point =
        run(
            """
            const target = document.querySelector(arguments[0]);
            target.scrollIntoView({block: 'center'});
            const box = target.getBoundingClientRect();
            return [box.left + arguments[1] * box.width, box.top + box.height / 2];\
            """,
            selector,
            share);
    return Map.of("type", "pointerMove", "x", point.get(0).asInt(), "y", point.get(1).asInt());
  }

  private void mouse(Object... steps) {
    post(
        "/actions",
        Map.of(
            "actions",
            List.of(Map.of("type", "pointer", "id", "mouse", "actions", List.of(steps)))));
  }

  private String element(String selector) {
    return "/element/"
        + post("/element", Map.of("using", "css selector", "value", selector))
            .elements()
            .next()
            .asText();
  }

  private JsonNode devTools(String command, Map<String, Object> parameters) {
    return post("/goog/cdp/execute", Map.of("cmd", command, "params", parameters));
  }

  private JsonNode post(String path, Map<String, ?> body) {
    HttpResponse<byte[]> answer =
        http.sendAsync(
                HttpRequest.newBuilder(URI.create(session + path))
                    .timeout(Child.PATIENCE)
                    .POST(
                        HttpRequest.BodyPublishers.ofString(
                            Commands.JSON.valueToTree(body).toString()))
                    .build(),
                HttpResponse.BodyHandlers.ofByteArray())
            .join();
    JsonNode value = Commands.json(answer.body()).get("value");
    assertThat(answer.statusCode()).as(value.path("message").asText()).isEqualTo(200);
    return value;
  }
}
