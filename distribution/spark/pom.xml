<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.leafcast</groupId>
    <artifactId>leafcast</artifactId>
    <version>0.1.0-SNAPSHOT</version>
    <relativePath>../../pom.xml</relativePath>
  </parent>

  <artifactId>leafcast-spark-distribution</artifactId>
  <description>The command as one jar for Spark, and the tests of that jar on a cluster.</description>

  <properties>
    <leafcast.module>io.leafcast.distribution.spark</leafcast.module>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.leafcast</groupId>
      <artifactId>leafcast-cli</artifactId>
      <exclusions>
        <!-- Its stand-ins for Hadoop's classes would hide the real ones from the tests. -->
        <exclusion>
          <groupId>blue.strategic.parquet</groupId>
          <artifactId>*</artifactId>
        </exclusion>
        <!-- The commands that run on Spark serve no HTTP, and Spark has its own Jetty. -->
        <exclusion>
          <groupId>org.eclipse.jetty</groupId>
          <artifactId>*</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
    <dependency>
      <groupId>io.leafcast</groupId>
      <artifactId>leafcast-spark</artifactId>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-shade-plugin</artifactId>
        <executions>
          <execution>
            <goals>
              <goal>shade</goal>
            </goals>
            <configuration>
              <outputFile>${project.build.directory}/leafcast-spark-job.jar</outputFile>
              <!-- No broker and no stream engine; Spark brings Scala, Parquet, codecs and logging. -->
              <artifactSet>
                <includes>
                  <include>io.leafcast:*</include>
                  <include>ml.dmlc:xgboost4j-spark_2.12</include>
                  <include>org.apache.kafka:kafka-clients</include>
                  <include>org.bitbucket.b_c:jose4j</include>
                  <include>com.fasterxml.jackson.core:*</include>
                  <include>ch.randelshofer:fastdoubleparser</include>
                  <include>org.apache.avro:avro</include>
                  <include>org.apache.commons:commons-compress</include>
                  <include>org.apache.commons:commons-lang3</include>
                  <include>commons-io:commons-io</include>
                  <include>commons-codec:commons-codec</include>
                  <include>io.airlift:aircompressor</include>
                  <include>de.siegmar:fastcsv</include>
                  <include>org.tukaani:xz</include>
                  <include>org.dhatim:fastexcel-reader</include>
                  <include>com.fasterxml:aalto-xml</include>
                  <include>org.codehaus.woodstox:stax2-api</include>
                  <include>org.yaml:snakeyaml</include>
                  <include>info.picocli:picocli</include>
                </includes>
                <excludes>
                  <exclude>io.leafcast:leafcast-kafka-streams</exclude>
                  <exclude>io.leafcast:leafcast-enrich-kafka-streams</exclude>
                  <exclude>io.leafcast:leafcast-streams-runtime</exclude>
                </excludes>
              </artifactSet>
              <filters combine.children="append">
                <!-- Only the reader of workbooks uses it; the cluster keeps its own XML parser. -->
                <filter>
                  <artifact>com.fasterxml:aalto-xml</artifact>
                  <excludes>
                    <exclude>META-INF/services/**</exclude>
                  </excludes>
                </filter>
              </filters>
              <!-- Spark has older releases of these, and its own come first. -->
              <relocations>
                <relocation>
                  <pattern>com.fasterxml.jackson</pattern>
                  <shadedPattern>io.leafcast.shaded.jackson</shadedPattern>
                </relocation>
                <!-- One rule with includes would do, but matching them takes most of a minute. -->
                <relocation>
                  <pattern>org.apache.avro</pattern>
                  <shadedPattern>io.leafcast.shaded.apache.avro</shadedPattern>
                </relocation>
                <relocation>
                  <pattern>org.apache.commons.compress</pattern>
                  <shadedPattern>io.leafcast.shaded.apache.commons.compress</shadedPattern>
                </relocation>
                <relocation>
                  <pattern>org.apache.commons.lang3</pattern>
                  <shadedPattern>io.leafcast.shaded.apache.commons.lang3</shadedPattern>
                </relocation>
                <relocation>
                  <pattern>org.apache.commons.io</pattern>
                  <shadedPattern>io.leafcast.shaded.apache.commons.io</shadedPattern>
                </relocation>
                <relocation>
                  <pattern>org.apache.commons.codec</pattern>
                  <shadedPattern>io.leafcast.shaded.apache.commons.codec</shadedPattern>
                </relocation>
                <relocation>
                  <pattern>io.airlift</pattern>
                  <shadedPattern>io.leafcast.shaded.airlift</shadedPattern>
                </relocation>
                <relocation>
                  <pattern>org.codehaus.stax2</pattern>
                  <shadedPattern>io.leafcast.shaded.stax2</shadedPattern>
                </relocation>
                <relocation>
                  <pattern>org.yaml</pattern>
                  <shadedPattern>io.leafcast.shaded.yaml</shadedPattern>
                </relocation>
              </relocations>
              <transformers combine.children="append">
                <transformer implementation="org.apache.maven.plugins.shade.resource.ManifestResourceTransformer">
                  <mainClass>io.leafcast.cli.internal.Leafcast</mainClass>
                  <manifestEntries>
                    <Implementation-Version>${project.version}</Implementation-Version>
                  </manifestEntries>
                </transformer>
              </transformers>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-assembly-plugin</artifactId>
        <executions>
          <execution>
            <phase>package</phase>
            <goals>
              <goal>single</goal>
            </goals>
            <configuration>
              <appendAssemblyId>true</appendAssemblyId>
              <descriptors>
                <descriptor>src/assembly/spark.xml</descriptor>
              </descriptors>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-failsafe-plugin</artifactId>
        <configuration>
          <jvm>${leafcast.root}/config/loopback/bin/java</jvm>
          <forkCount>1</forkCount>
          <argLine>${leafcast.jvm} --add-opens=java.base/java.lang=ALL-UNNAMED</argLine>
        </configuration>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <!-- The launcher builds without tests, and then need not download these. -->
    <profile>
      <id>tests</id>
      <activation>
        <property>
          <name>!maven.test.skip</name>
        </property>
      </activation>
      <dependencies>
        <dependency>
          <groupId>org.apache.hadoop</groupId>
          <artifactId>hadoop-client-api</artifactId>
          <version>${spark.hadoop.version}</version>
          <scope>test</scope>
        </dependency>
        <dependency>
          <groupId>org.apache.hadoop</groupId>
          <artifactId>hadoop-client-runtime</artifactId>
          <version>${spark.hadoop.version}</version>
          <scope>test</scope>
        </dependency>
        <dependency>
          <groupId>org.apache.hadoop</groupId>
          <artifactId>hadoop-client-minicluster</artifactId>
          <version>${spark.hadoop.version}</version>
          <scope>test</scope>
        </dependency>
        <!-- The mini cluster needs these two, and does not say so. -->
        <dependency>
          <groupId>ch.qos.reload4j</groupId>
          <artifactId>reload4j</artifactId>
          <version>1.2.25</version>
          <scope>test</scope>
        </dependency>
        <dependency>
          <groupId>org.mockito</groupId>
          <artifactId>mockito-core</artifactId>
          <version>2.28.2</version>
          <scope>test</scope>
        </dependency>
        <dependency>
          <groupId>org.duckdb</groupId>
          <artifactId>duckdb_jdbc</artifactId>
          <scope>test</scope>
        </dependency>
      </dependencies>
    </profile>
  </profiles>
</project>
