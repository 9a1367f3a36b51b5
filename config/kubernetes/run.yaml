# History, scores, the monitor and its dashboard. The volume only saves rebuilding their state from Kafka.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: leafcast-run
spec:
  serviceName: leafcast-run
  # While it restarts, events wait in their topic, and a request for a model with history gets 503.
  replicas: 1
  selector:
    matchLabels: {app: leafcast-run}
  template:
    metadata:
      labels: {app: leafcast-run}
    spec:
      # The variables that Kubernetes makes for a service could be taken for Leafcast's options.
      enableServiceLinks: false
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 1000
        runAsGroup: 1000
        fsGroup: 1000
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: leafcast
          image: leafcast
          args: [run, --host, 0.0.0.0, --port, "8080"]
          envFrom:
            - configMapRef: {name: leafcast}
          env:
            - {name: LEAFCAST_KAFKA_CONFIG, value: /etc/leafcast/client.properties}
            - {name: LEAFCAST_JAVA_OPTS, value: -Xmx1g}
            - {name: LEAFCAST_STATE_DIR, value: /var/lib/leafcast}
            # RocksDB then replaces the library that a killed container has left.
            - {name: ROCKSDB_SHAREDLIB_DIR, value: /tmp}
            - name: LEAFCAST_TOKEN
              valueFrom:
                secretKeyRef: {name: leafcast, key: token}
          ports:
            - {name: http, containerPort: 8080}
          startupProbe:
            httpGet: {path: /health, port: http}
            periodSeconds: 2
            failureThreshold: 150
          livenessProbe:
            httpGet: {path: /health, port: http}
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: {path: /ready, port: http}
            periodSeconds: 2
            timeoutSeconds: 2
          # Requests go on arriving for a moment after a pod is told to stop.
          lifecycle:
            preStop:
              exec: {command: [sleep, "5"]}
          # With a limit on the CPU, the kernel's pauses would pass the timeout of a request.
          # A burst of 150,000 events with mostly new keys took 1,037 MiB here and 382 MiB in serve, on
          # Java 25. That says nothing of the state after weeks.
          resources:
            requests: {cpu: "1", memory: 2Gi}
            limits: {memory: 2Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: kafka, mountPath: /etc/leafcast, readOnly: true}
            # Native libraries are unpacked here.
            - {name: tmp, mountPath: /tmp}
            - {name: state, mountPath: /var/lib/leafcast}
      volumes:
        - name: kafka
          secret: {secretName: leafcast, defaultMode: 0440}
        - name: tmp
          emptyDir: {}
  volumeClaimTemplates:
    - metadata: {name: state}
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 20Gi}
---
apiVersion: v1
kind: Service
metadata:
  name: leafcast-run
spec:
  clusterIP: None
  selector: {app: leafcast-run}
  ports:
    - {name: http, port: 8080, targetPort: http}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: leafcast-run
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels: {app: leafcast-run}
