export { fakeState, type FakedState } from './fake-state';
export { stubBody, type BodyStub, type StubbedRun } from './stub-body';
