package io.leafcast.system;

import java.io.DataInputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.kafka.common.message.ApiVersionsResponseData;
import org.apache.kafka.common.protocol.ApiKeys;
import org.apache.kafka.common.protocol.ByteBufferAccessor;
import org.apache.kafka.common.protocol.MessageUtil;

/**
 * Stands before a broker as a managed service does: it hides versions of requests, and hangs up on
 * a large one.
 */
final class BrokerProxy implements AutoCloseable {
  /** The limit of Event Hubs. */
  static final int LARGEST_REQUEST = 1_046_528;

  /** By request, the newest version that is shown. With a negative one it is left out. */
  final Map<ApiKeys, Integer> newest = new ConcurrentHashMap<>();

  final AtomicInteger tooLarge = new AtomicInteger();

  private final ServerSocket server = new ServerSocket(0, 50, InetAddress.getByName("127.0.0.1"));

  private interface Work {
    void run() throws IOException;
  }

  BrokerProxy(int brokerPort) throws IOException {
    background(
        () -> {
          while (true) {
            connect(server.accept(), brokerPort);
          }
        });
  }

  String address() {
    return "127.0.0.1:" + server.getLocalPort();
  }

  @Override
  public void close() throws IOException {
    server.close();
  }

  private void connect(Socket client, int brokerPort) {
    background(
        () -> {
          try (client;
              var broker = new Socket("127.0.0.1", brokerPort)) {
            client.setTcpNoDelay(true);
            broker.setTcpNoDelay(true);
            Map<Integer, Short> askedForVersions = new ConcurrentHashMap<>();
            background(
                () -> {
                  try (client) {
                    while (true) {
                      ByteBuffer answer = read(broker);
                      Short version = askedForVersions.remove(answer.getInt(0));
                      write(client, version == null ? answer : hiding(answer, version));
                    }
                  }
                });
            for (ByteBuffer request = read(client);
                request.limit() <= LARGEST_REQUEST;
                request = read(client)) {
              if (request.getShort(0) == ApiKeys.API_VERSIONS.id) {
                askedForVersions.put(request.getInt(4), request.getShort(2));
              }
              write(broker, request);
            }
            tooLarge.incrementAndGet();
          }
        });
  }

  private ByteBuffer hiding(ByteBuffer answer, short version) {
    int correlation = answer.getInt();
    var data = new ApiVersionsResponseData(new ByteBufferAccessor(answer), version);
    newest.forEach(
        (request, shown) -> {
          ApiVersionsResponseData.ApiVersion range = data.apiKeys().find(request.id);
          if (shown < 0) {
            data.apiKeys().remove(range);
          } else {
            range.setMaxVersion(shown.shortValue());
          }
        });
    ByteBuffer body = MessageUtil.toByteBufferAccessor(data, version).buffer();
    return ByteBuffer.allocate(Integer.BYTES + body.remaining()).putInt(correlation).put(body);
  }

  private static ByteBuffer read(Socket from) throws IOException {
    var in = new DataInputStream(from.getInputStream());
    var frame = new byte[in.readInt()];
    in.readFully(frame);
    return ByteBuffer.wrap(frame);
  }

  private static void write(Socket to, ByteBuffer frame) throws IOException {
    to.getOutputStream()
        .write(
            ByteBuffer.allocate(Integer.BYTES + frame.capacity())
                .putInt(frame.capacity())
                .put(frame.array())
                .array());
  }

  private static void background(Work work) {
    var thread =
        new Thread(
            () -> {
              try {
                work.run();
              } catch (IOException closed) {
                // One side has hung up.
              }
            });
    thread.setDaemon(true);
    thread.start();
  }
}
