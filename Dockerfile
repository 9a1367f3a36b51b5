# Two images: "leafcast", the command, and "flink", stock Flink with a folder for its checkpoints.
FROM maven:3.9.9-eclipse-temurin-17 AS build
WORKDIR /source
COPY . .
RUN mvn -B -q -Dquick -Dmaven.test.skip -pl distribution -am package \
 && mkdir /opt/leafcast \
 && tar -xzf distribution/target/leafcast-*.tar.gz -C /opt/leafcast --strip-components=1

FROM flink:2.2.1-scala_2.12-java17 AS flink
# A named volume takes its owner from the image.
RUN mkdir /opt/flink/state && chown flink:flink /opt/flink/state

FROM eclipse-temurin:17.0.15_6-jre-jammy AS leafcast
RUN apt-get update \
 && apt-get install -y --no-install-recommends libgomp1 \
 && rm -rf /var/lib/apt/lists/* \
 && useradd --create-home --uid 1000 leafcast \
 && install -d -o leafcast /var/lib/leafcast
COPY --from=build /opt/leafcast /opt/leafcast
ENV PATH=/opt/leafcast/bin:$PATH LEAFCAST_STATE_DIR=/var/lib/leafcast
# The first run makes the class-data archive, which the user could not write.
RUN leafcast --version
USER leafcast
ENTRYPOINT ["leafcast"]
