apiVersion: apps/v1
kind: Deployment
metadata:
  name: parsewood-worker
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: parsewood, app.kubernetes.io/component: worker}
  template:
    metadata:
      labels: {app.kubernetes.io/name: parsewood, app.kubernetes.io/component: worker}
    spec:
      # A worker ends the sentence in hand, and gives the rest of its chunk back.
      terminationGracePeriodSeconds: 30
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
        - name: worker
          image: parsewood
          args: [worker, --alive-file, /tmp/alive]
          resources:
            requests: {cpu: "1", memory: 2Gi}
            limits: {memory: 2Gi}
          livenessProbe:
            exec: {command: [sh, -c, "find /tmp/alive -mmin -2 | grep -q ."]}
            initialDelaySeconds: 30
            periodSeconds: 30
            timeoutSeconds: 5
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
# While chunks are queued every worker uses its whole core, so their number keeps doubling.
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: parsewood-worker
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: parsewood-worker}
  minReplicas: 1
  maxReplicas: 20
  metrics:
    - type: Resource
      resource:
        name: cpu
        target: {type: Utilization, averageUtilization: 50}
