apiVersion: apps/v1
kind: Deployment
metadata:
  name: parsewood
spec:
  strategy:
    rollingUpdate: {maxUnavailable: 0}
  selector:
    matchLabels: {app.kubernetes.io/name: parsewood, app.kubernetes.io/component: service}
  template:
    metadata:
      labels: {app.kubernetes.io/name: parsewood, app.kubernetes.io/component: service}
      annotations:
        prometheus.io/scrape: "true"
        prometheus.io/port: "8000"
    spec:
      # The pause before stopping, then PARSEWOOD_SHUTDOWN_TIMEOUT_S.
      terminationGracePeriodSeconds: 40
      # Links would add variables such as PARSEWOOD_PORT, which look like settings.
      enableServiceLinks: false
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        seccompProfile: {type: RuntimeDefault}
      volumes:
        - name: tmp
          emptyDir: {}
      containers:
        - name: service
          image: parsewood
          ports:
            - {name: http, containerPort: 8000}
          # For each of PARSEWOOD_WORKERS: a core, and memory for a request, the cache and Python.
          # No limit on CPU, since throttling would run requests into their deadlines.
          resources:
            requests: {cpu: "2", memory: 4Gi}
            limits: {memory: 4Gi}
          startupProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 1
            failureThreshold: 60
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            periodSeconds: 5
            timeoutSeconds: 3
          lifecycle:
            preStop:  # Requests still arrive until every node knows that the pod is leaving.
              exec: {command: [sleep, "5"]}
          envFrom:
            - configMapRef: {name: parsewood}
            - secretRef: {name: parsewood, optional: true}
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
---
apiVersion: v1
kind: Service
metadata:
  name: parsewood
spec:
  selector: {app.kubernetes.io/name: parsewood, app.kubernetes.io/component: service}
  ports:
    - {name: http, port: 80, targetPort: http}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: parsewood
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: parsewood}
  minReplicas: 2
  maxReplicas: 20
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: 60}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: parsewood
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: parsewood, app.kubernetes.io/component: service}
