# Scores over HTTP. It keeps no state, so any number may run.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: leafcast-serve
spec:
  replicas: 2
  selector:
    matchLabels: {app: leafcast-serve}
  template:
    metadata:
      labels: {app: leafcast-serve}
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
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app: leafcast-serve}
      containers:
        - name: leafcast
          image: leafcast
          args: [serve, --host, 0.0.0.0, --port, "8080"]
          envFrom:
            - configMapRef: {name: leafcast}
          env:
            - {name: LEAFCAST_KAFKA_CONFIG, value: /etc/leafcast/client.properties}
            - {name: LEAFCAST_JAVA_OPTS, value: -Xmx512m}
            - name: LEAFCAST_TOKEN
              valueFrom:
                secretKeyRef: {name: leafcast, key: token}
          ports:
            - {name: http, containerPort: 8080}
          # It gets requests once its code is warm, for which a model must have been published.
          startupProbe:
            httpGet: {path: /ready, port: http}
            periodSeconds: 2
            failureThreshold: 1800
          livenessProbe:
            httpGet: {path: /health, port: http}
            timeoutSeconds: 5
            failureThreshold: 6
          # With /ready here, every pod would leave the service while enrich restarts. They should stay, log the
          # events and the labels, and answer 503.
          readinessProbe:
            httpGet: {path: /health, port: http}
            periodSeconds: 2
            timeoutSeconds: 2
          # Requests go on arriving for a moment after a pod is told to stop.
          lifecycle:
            preStop:
              exec: {command: [sleep, "5"]}
          # With a limit on the CPU, the kernel's pauses would pass the timeout of a request.
          resources:
            requests: {cpu: "1", memory: 1Gi}
            limits: {memory: 1Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: kafka, mountPath: /etc/leafcast, readOnly: true}
            # Native libraries are unpacked here.
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: kafka
          secret: {secretName: leafcast, defaultMode: 0440}
        - name: tmp
          emptyDir: {}
---
apiVersion: v1
kind: Service
metadata:
  name: leafcast-serve
spec:
  selector: {app: leafcast-serve}
  ports:
    - {name: http, port: 8080, targetPort: http}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: leafcast-serve
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels: {app: leafcast-serve}
