package io.leafcast.benchmarks.internal.serve;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Random;
import java.util.concurrent.BlockingDeque;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingDeque;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Posts events at the times of a Poisson process, whether or not earlier ones have been answered. A
 * latency counts from when its request was due, so a stall is charged to every request that it
 * delays. It speaks just enough HTTP to leave the cores to the server.
 */
final class OpenLoopLoad implements AutoCloseable {
  private static final int CONNECTIONS = 400;
  private static final long PATIENCE = TimeUnit.SECONDS.toNanos(20);
  private static final Pattern LENGTH = Pattern.compile("(?i)content-length: *(\\d+)");

  private final Selector selector = Selector.open();
  private final BlockingDeque<Connection> idle = new LinkedBlockingDeque<>();
  private final Supplier<byte[]> events;
  private final Random random = new Random(1);

  /** The milliseconds of each request, sorted, and how many were not answered with 200. */
  record Result(double[] millis, int failed) {
    double percentile(double share) {
      return millis[(int) (share * (millis.length - 1))];
    }
  }

  private static final class Connection {
    final SocketChannel channel;
    final ByteBuffer answer = ByteBuffer.allocate(16 << 10);
    volatile long due;

    Connection(SocketChannel channel) {
      this.channel = channel;
    }
  }

  OpenLoopLoad(int port, Supplier<byte[]> events) throws IOException {
    this.events = events;
    for (int i = 0; i < CONNECTIONS; i++) {
      var connection =
          new Connection(
              SocketChannel.open(new InetSocketAddress(InetAddress.getLoopbackAddress(), port)));
      connection
          .channel
          .setOption(StandardSocketOptions.TCP_NODELAY, true)
          .configureBlocking(false)
          .register(selector, SelectionKey.OP_READ, connection);
      idle.add(connection);
    }
  }

  Result run(int rate, int seconds) throws IOException {
    var millis = new double[rate * seconds];
    CompletableFuture<Void> sending =
        CompletableFuture.runAsync(
            () -> send(rate, millis.length), work -> new Thread(work).start());
    int failed = 0;
    long lastAnswer = System.nanoTime();
    for (int answered = 0; answered < millis.length; selector.selectedKeys().clear()) {
      if (selector.select(1000) == 0 && System.nanoTime() - lastAnswer > PATIENCE) {
        throw new IOException("the server has stopped answering");
      }
      for (SelectionKey key : selector.selectedKeys()) {
        var connection = (Connection) key.attachment();
        int status = read(connection);
        if (status > 0) {
          lastAnswer = System.nanoTime();
          millis[answered++] = (lastAnswer - connection.due) / 1e6;
          failed += status == 200 ? 0 : 1;
          idle.addFirst(connection);
        }
      }
    }
    sending.join();
    Arrays.sort(millis);
    return new Result(millis, failed);
  }

  @Override
  public void close() throws IOException {
    for (SelectionKey key : selector.keys()) {
      key.channel().close();
    }
    selector.close();
  }

  private void send(int rate, int count) {
    long due = System.nanoTime();
    try {
      for (int sent = 0; sent < count; sent++) {
        byte[] event = events.get();
        byte[] head =
            ("POST /v1/score HTTP/1.1\r\n"
                    + "Host: localhost\r\n"
                    + "Content-Type: application/json\r\n"
                    + "Content-Length: "
                    + event.length
                    + "\r\n\r\n")
                .getBytes(UTF_8);
        ByteBuffer request =
            ByteBuffer.allocate(head.length + event.length).put(head).put(event).flip();
        due += (long) (-Math.log(1 - random.nextDouble()) * 1e9 / rate);
        while (System.nanoTime() < due) {
          LockSupport.parkNanos(due - System.nanoTime());
        }
        Connection connection = idle.takeFirst();
        connection.due = due;
        while (request.hasRemaining()) {
          connection.channel.write(request);
        }
      }
    } catch (IOException | InterruptedException failure) {
      throw new IllegalStateException(failure);
    }
  }

  /** Returns the status once the answer is whole, and else 0. */
  private static int read(Connection connection) throws IOException {
    ByteBuffer answer = connection.answer;
    if (connection.channel.read(answer) < 0) {
      throw new IOException("the server has hung up");
    }
    String text =
        new String(
            answer.array(), answer.arrayOffset(), answer.position(), StandardCharsets.ISO_8859_1);
    int end = text.indexOf("\r\n\r\n");
    Matcher length = LENGTH.matcher(text);
    if (end < 0 || !length.find() || text.length() < end + 4 + Integer.parseInt(length.group(1))) {
      return 0;
    }
    answer.clear();
    return Integer.parseInt(text, "HTTP/1.1 ".length(), "HTTP/1.1 200".length(), 10);
  }
}
