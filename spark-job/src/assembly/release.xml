<?xml version="1.0" encoding="UTF-8"?>
<!-- The release archive: all that the launcher needs beside a JDK. `mvn -Prelease package` -->
<assembly xmlns="http://maven.apache.org/ASSEMBLY/2.2.0">
  <id>release</id>
  <formats>
    <format>tar.gz</format>
  </formats>
  <files>
    <file>
      <source>${gems.root}/gems</source>
      <fileMode>0755</fileMode>
    </file>
    <file>
      <source>${project.basedir}/target/${gems.jar}</source>
      <destName>gems.jar</destName>
      <fileMode>0644</fileMode>
    </file>
  </files>
  <fileSets>
    <fileSet>
      <directory>${gems.root}</directory>
      <outputDirectory/>
      <includes>
        <include>README.md</include>
        <include>CITATION.cff</include>
        <include>CONTRIBUTING.md</include>
        <include>conf/**</include>
        <include>datasets/**</include>
        <include>deploy/**</include>
        <include>docs/**</include>
      </includes>
      <excludes>
        <exclude>**/__pycache__/**</exclude>
        <exclude>**/*.egg-info/**</exclude>
        <exclude>**/build/**</exclude>
        <exclude>**/.*/**</exclude>
      </excludes>
    </fileSet>
  </fileSets>
  <!-- Spark's jars, as the launcher copies them: without what gems.jar holds, and without RocksDB,
       which is 70 MB and serves only streaming state and the history server. -->
  <dependencySets>
    <dependencySet>
      <outputDirectory>jars</outputDirectory>
      <scope>compile</scope>
      <useProjectArtifact>false</useProjectArtifact>
      <excludes>
        <exclude>gems:*</exclude>
        <exclude>info.picocli:*</exclude>
        <exclude>com.typesafe:*</exclude>
        <exclude>io.jhdf:*</exclude>
        <exclude>org.rocksdb:*</exclude>
      </excludes>
    </dependencySet>
  </dependencySets>
</assembly>
