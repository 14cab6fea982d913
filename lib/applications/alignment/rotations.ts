/** The rotation nearest to a matrix, by iteration from the last one (Müller et al. 2016). It is never a reflection. */
import { type Matrix3, Matrix4, Quaternion, Vector3 } from "three";

const MOST_STEPS = 12, LEAST_ANGLE = 0.01;

const [torque, ofR, ofA] = [new Vector3(), new Vector3(), new Vector3()],
  step = new Quaternion(),
  matrix = new Matrix4();

/** Changes `rotation` so that its matrix R maximises tr(RᵀA), and writes R to `r`. */
export function rotateTowards(a: Matrix3, rotation: Quaternion, r: Matrix3): void {
  for (let count = 0, angle = Infinity;; count++) {
    r.setFromMatrix4(matrix.makeRotationFromQuaternion(rotation));
    if (count === MOST_STEPS || angle < LEAST_ANGLE) return;
    let trace = 0;
    torque.set(0, 0, 0);
    for (let k = 0; k < 3; k++) {
      trace += ofR.setFromMatrix3Column(r, k).dot(ofA.setFromMatrix3Column(a, k));
      torque.add(ofR.cross(ofA));
    }
    angle = torque.divideScalar(Math.max(trace, torque.length()) || 1).length();
    rotation.premultiply(step.set(torque.x / 2, torque.y / 2, torque.z / 2, 1)).normalize();
  }
}
