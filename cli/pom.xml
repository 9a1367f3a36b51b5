<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
    xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>io.leafcast</groupId>
    <artifactId>leafcast</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>

  <artifactId>leafcast-cli</artifactId>
  <description>The leafcast command.</description>

  <properties>
    <leafcast.module>io.leafcast.cli</leafcast.module>
  </properties>

  <dependencies>
    <dependency>
      <groupId>io.leafcast</groupId>
      <artifactId>leafcast-pipeline</artifactId>
    </dependency>
    <dependency>
      <groupId>io.leafcast</groupId>
      <artifactId>leafcast-trainer</artifactId>
    </dependency>
    <dependency>
      <groupId>io.leafcast</groupId>
      <artifactId>leafcast-broker</artifactId>
    </dependency>
    <dependency>
      <groupId>io.leafcast</groupId>
      <artifactId>leafcast-options</artifactId>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-simple</artifactId>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <archive>
            <manifest>
              <addDefaultImplementationEntries>true</addDefaultImplementationEntries>
            </manifest>
          </archive>
        </configuration>
      </plugin>
    </plugins>
  </build>
</project>
